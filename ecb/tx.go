package ecb

import (
	"errors"

	"github.com/tpfsim/tpfsim/commit"
	"github.com/tpfsim/tpfsim/commit/scope"
	"github.com/tpfsim/tpfsim/internal/event"
)

// Errors of the transaction calls.
var (
	ErrTxProtocol = scope.ErrNoScope      // TX_PROTOCOL_ERROR
	ErrTxFatal    = scope.ErrNotSuspended // TX_FATAL
)

// A ScopeID tells one ECB's commit scopes apart. Zero is no scope.
type ScopeID uint64

// Scope returns the current commit scope. It is zero while the scopes are suspended.
func (e Internals) Scope() ScopeID { return ScopeID(e.scopes.Current()) }

// Scopes describes the root scopes that are open, oldest first. Only the last can
// be active.
func (e *ECB) Scopes() []commit.Scope { return e.scopes.Describe() }

// TxBegin opens a commit scope: a nested one if a scope is active, and otherwise
// a root (TX-1, TX-2). Until the root commits, no other ECB sees what is filed
// in it, or gets what is unheld in it.
//
// The error is always nil, since no program runs before restart has opened the
// resource managers (TX-5).
func (e *ECB) TxBegin() error {
	e.enter("tx_begin")
	if err := e.scopes.Begin(); err != nil {
		e.fail(scopesTooDeep, "%v: the limit is %d", err, scope.MaxDepth)
	}
	return nil
}

// TxCommit ends the current scope and keeps its work. A nested scope's work
// becomes its parent's (TX-9). For a root, TxCommit returns once the work is in
// the recovery log, from where it survives any IPL (TX-79).
func (e *ECB) TxCommit() error {
	e.enter("tx_commit")
	e.scopeEnding()
	logging, err := e.scopes.Commit((*committer)(e))
	if errors.Is(err, scope.ErrTooLarge) {
		e.fail(commitTooLarge, "%v; commit sooner, or raise log_blocks", err)
	}
	e.committing = logging
	if logging {
		e.giveUpControl()
		e.wait(event.Committing)
	}
	return err
}

// committer has the method by which the recovery log tells an ECB that its commit is in.
type committer ECB

func (c *committer) Complete() {
	c.committing = false
	if c.phase == event.Committing {
		(*ECB)(c).wake()
	}
}

// TxRollback ends the current scope and drops its files, pool changes and holds.
// It restores no memory (TX-73).
func (e *ECB) TxRollback() error {
	e.enter("tx_rollback")
	e.scopeEnding()
	return e.scopes.Rollback()
}

// TxSuspend is tx_suspend_tpf: it sets the root and its nested scopes aside.
// Until they are resumed, the ECB may not touch their records (TX-49, TX-56).
func (e *ECB) TxSuspend() error {
	e.enter("tx_suspend_tpf")
	return e.scopes.Suspend()
}

// TxResume is tx_resume_tpf: it undoes one [ECB.TxSuspend].
func (e *ECB) TxResume() error {
	e.enter("tx_resume_tpf")
	return e.scopes.Resume()
}

func (e *ECB) scopeEnding() {
	if scope := Internal(e).Scope(); scope != 0 {
		for _, a := range e.attachments {
			a.ScopeEnding(e, scope)
		}
	}
}
