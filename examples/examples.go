// Package examples embeds and tests the examples that are in C. Their folders have
// no Go in them, since the go command would take their C for its own.
//
// seats sells seats on flights, and docs/guide/c.md is a tour of it. debitcredit is the
// workload debit-credit with its program in C, to compare with the one in Go.
package examples

import "embed"

// Files has the folder seats, of which "tpfsim example seats" writes out a copy.
//
//go:embed seats/*.h seats/*.c seats/*.cpp seats/*.toml seats/*.tpf
var Files embed.FS
