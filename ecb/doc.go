// Package ecb is what a program sees of the system: its entry control block.
//
// A [Program] is a Go function that gets an [ECB]. Each z/TPF call is a method
// under IBM's name, so fiwhc is [ECB.Fiwhc]. One method takes a data [Level] or
// a [DECB], and the options of the _ext forms are [Flag] values. A [Block] is
// plain big-endian bytes. Package sim runs programs.
//
// # Errors and system errors
//
// What z/TPF returns or posts is a Go error, with one value for each cause.
// What z/TPF dumps on is a system error: the call does not return, the ECB's
// scopes are rolled back and its holds freed, and a [Dump] says what happened
// and where. Test for its [Cause] with errors.Is(err, ecb.DumpNotHeld). A panic
// in a program is a system error too. Once an ECB has ended, by a dump, exitc or
// an IPL, no call that it defers takes effect.
//
// # Determinism
//
// One ECB runs at a time, in virtual time, so a run is repeatable as long as
// its programs are. Take time from [ECB.Now] and random numbers from [ECB.Rand], and
// make calls only from the program's own goroutine.
//
// # What programs do not need
//
// [Internals] is for the layers above the ECB, such as TPFDF, VSAM and the
// interpreters of other languages. [Attached], [Shared], [SharedOrNew] and [Cache]
// keep their state, for one ECB or for all. [Machine], [MachineParts] and [Launch]
// are how package sim assembles a system.
//
// # Rules
//
// Comments cite rules, such as DASD-76. The pages under docs/reference/rules give each
// rule's source, and say whether IBM documents it or it is assumed.
package ecb
