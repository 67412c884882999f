package api

import (
	"errors"

	"github.com/tpfsim/tpfsim/ecb"
)

const (
	txOK            = 0  // C: TX_OK
	txProtocolError = -5 // C: TX_PROTOCOL_ERROR
	txFatal         = -7 // C: TX_FATAL
)

var txCalls = calls{
	"tx_begin":       tx((*ecb.ECB).TxBegin),
	"tx_commit":      tx((*ecb.ECB).TxCommit),
	"tx_rollback":    tx((*ecb.ECB).TxRollback),
	"tx_suspend_tpf": tx((*ecb.ECB).TxSuspend),
	"tx_resume_tpf":  tx((*ecb.ECB).TxResume),
	"tx_open":        void(func(c *state) { c.ecb.Call("tx_open") }), // TX-5
}

func tx(call func(*ecb.ECB) error) function {
	return func(c *state) uint64 {
		switch err := call(c.ecb.ECB); {
		case err == nil:
			return txOK
		case errors.Is(err, ecb.ErrTxFatal):
			return result(txFatal)
		}
		return result(txProtocolError)
	}
}
