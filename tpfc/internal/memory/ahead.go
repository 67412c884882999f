package memory

// Ahead returns the bytes that lie together from addr on: at least one, and never so many that a read of them could fault. It is for
// a reader that does not know how far it will go. A watcher is told of the first byte alone, and then only that is returned.
func (s *Space) Ahead(addr uint64) []byte {
	if data := s.cached(addr, Read); data != nil {
		return data
	}
	first := s.piece(addr, 1, Read)
	if data := s.cached(addr, Read); data != nil {
		return data
	}
	return first
}
