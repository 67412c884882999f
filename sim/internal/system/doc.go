// Package system assembles a simulated z/TPF system from its parts, and starts, crashes,
// restarts and audits it. The tools work on its [System]; users see that through the
// smaller sim.System.
package system
