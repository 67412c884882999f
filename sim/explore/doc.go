// Package explore runs programs in the orders that a real system allows, and
// with the power failing at any point, to prove a small piece of locking right
// or to hand back a short schedule that breaks it.
//
// A [Subject] says how to start a system, which ECBs to run together, and what
// must hold afterwards. [Exhaust] runs every order that can make a difference.
// [Search] runs random ones, on all cores, for work too large for that. Both
// find lost updates, deadlocks and system errors with no assertion of yours.
// A [Failure] comes cut down and explained, with a [Schedule] for [Replay].
//
// Programs must be deterministic: they take chance from [ecb.ECB.Draw] or
// [ecb.ECB.Rand] and time from [ecb.ECB.Now], and keep nothing from one run to the
// next. Exhaust tries every value of small draws, but only samples Rand. If ECBs share
// Go memory, they declare each use with [ecb.ECB.Touch], or Exhaust may take two
// different orders for one.
//
// Time passes only when nothing can run, and then only for the ECBs that the work creates
// with cretc. [Rules.EarlyTimers] lets every timer fire at any point.
//
// In a test, package simtest does the same in fewer lines.
package explore
