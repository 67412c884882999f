// Package sim assembles a simulated z/TPF system, and starts, crashes and
// restarts it.
//
// [New] makes a [System] from a [Config]. [System.Do] runs one program to its
// end. [System.Start] and [System.Send] add work that runs side by side once
// the system is given time, by [System.Settle], [System.Advance] or
// [System.Run]. Programs are written against package ecb.
//
// From outside any ECB, [System.Peek] and [System.Scan] look at records, and
// [System.Operator] changes them, the globals and the system's switches, as the
// operator's commands do.
//
// Everything happens in virtual time, on the goroutine that calls the system,
// and follows from the configuration and the seed. A system is not safe for
// concurrent use, but any number of systems can run at once.
//
// Package simtest wraps a system for `go test`, and package workload puts one
// under load.
package sim
