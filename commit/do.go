package commit

import "errors"

// A Transactor opens and ends commit scopes. An *ecb.ECB is one.
type Transactor interface {
	TxBegin() error
	TxCommit() error
	TxRollback() error
}

// Do runs work in a commit scope of its own, which is nested if one is already
// active. It commits if work returns nil. Otherwise it rolls back, and returns the
// error.
//
// A system error needs no care: it ends the ECB, which rolls back every scope.
func Do(e Transactor, work func() error) error {
	if err := e.TxBegin(); err != nil {
		return err
	}
	err := work()
	if err == nil {
		return e.TxCommit()
	}
	if failed := e.TxRollback(); failed != nil {
		return errors.Join(err, failed)
	}
	return err
}
