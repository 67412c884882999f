package vsam

// callWithoutIO runs a call that does no I/O, and so leaves [Amrc] as it was.
func (f *File) callWithoutIO(call string, look func()) {
	status := f.thread.status
	if f.enter(call) == nil {
		look()
		f.unlockAfterCall()
	}
	f.thread.status = status
}

// Feof reports whether a read has met the end since the last reposition.
func (f *File) Feof() (set bool) {
	f.callWithoutIO("feof", func() { set = f.eof })
	return set
}

// Ferror reports whether a read, write, update or delete has failed since the last
// Clearerr or Rewind.
func (f *File) Ferror() (set bool) {
	f.callWithoutIO("ferror", func() { set = f.failed })
	return set
}

// Clearerr clears the error and end-of-file flags. It does not give a stream its
// position back.
func (f *File) Clearerr() { f.callWithoutIO("clearerr", func() { f.failed, f.eof = false, false }) }
