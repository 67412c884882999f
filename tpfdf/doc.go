// Package tpfdf simulates the z/TPF Database Facility: files of logical records
// (LRECs) that live in chains of prime and overflow blocks.
//
// A [DBDef] in a system's configuration declares a file. A program opens it with
// [Dfopn] or [Use], which return a [File]: the SW00SR slot. Each TPFDF call is a
// method under IBM's name, so dfred is [File.Dfred], and its options are [Option]
// values. [File.LRECs] is the everyday way to read a subfile.
//
// TPFDF is a client of the ECB. Every block that it touches is found, filed and
// held by ordinary calls, through DECBs of its own, and every overflow block comes
// from pool. A file design therefore shows what it costs, and commit scopes, IPLs
// and exploration apply to it as they do to any other record.
//
// # Errors
//
// A call that fails returns one of the [Error] values, and sets the indicators
// that [File.RTN] and [File.RT2] return. It has then changed nothing. One that meets
// damage after it has begun to change blocks takes a system error instead, which
// rolls back any commit scope. What IBM dumps on, such as a change without a hold,
// is a system error here too. Each has an exported cause, such as [DumpNotHeld].
//
// Comments cite rules, such as DF-94, which docs/reference/rules/tpfdf.md lists with their sources.
package tpfdf
