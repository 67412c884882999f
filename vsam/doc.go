// Package vsam is the record I/O of the z/OS C library over
// key-sequenced, entry-sequenced and relative record data sets, and over paths
// through alternate indexes.
//
// Package idcams defines the data sets. [Fopen] opens one as a [File], whose
// methods are the C calls: [File.Flocate] finds a record, [File.Fread] reads it,
// and [File.Fupdate] or [File.Fdelrec] changes it. A call that fails returns an
// error for its cause, and leaves VSAM's codes in [Amrc].
//
// Records lie in control intervals on the simulated DASD, so calls take virtual
// time, and an ECB may lose control in any of them. A change has landed when its
// call returns, and an IPL during the call leaves all of it or none. Commit
// scopes do not cover it.
//
// TPF's own VSAM support is read-only and has no flocate. This package follows
// z/OS.
package vsam
