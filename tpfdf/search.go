package tpfdf

import (
	"bytes"
	"sort"
)

func (s *subfile) sortKey(c *collation, image []byte) []byte {
	s.scratch = c.key(s.scratch, image)
	return s.scratch
}

// soughtKey is sortKey for a key that is to be compared with those.
func (s *subfile) soughtKey(c *collation, image []byte) []byte {
	s.sought = c.key(s.sought, image)
	return s.sought
}

// next goes on to the next LREC that matches. If there is none it reports false,
// and rests in the gap where the search stopped (DF-91).
func (s *subfile) next(keys selection) (bool, error) {
	if s.on {
		s.index++
	}
	s.on, s.unread = false, false
	var within span
	if s.def.tree != nil {
		within = s.def.collation.span(keys)
	}
	if err := s.skipTo(within.low); err != nil {
		return false, err
	}
	for {
		for ; s.index < s.at.Len(); s.index++ {
			image := s.image()
			if keys.matches(image) && !s.vacant(image) {
				s.on = true
				return true, nil
			}
			if keys.passed(image) || s.beyond(within, image) {
				return false, nil
			}
		}
		if more, err := s.step(false); !more {
			return false, err
		}
	}
}

func (s *subfile) beyond(within span, image []byte) bool {
	n := len(within.prefix)
	return n > 0 && bytes.Compare(s.sortKey(s.def.collation, image)[:n], within.prefix) > 0
}

// skipTo moves forward over the LRECs of a B+Tree subfile that sort before low.
func (s *subfile) skipTo(low []byte) error {
	if low == nil {
		return nil
	}
	for s.at.Len() == 0 && s.at != s.prime { // an empty block does not show where it lies
		if more, err := s.step(false); !more {
			return err
		}
	}
	c := s.def.collation
	if s.search(c, low, false) == s.at.Len() && s.hasTree() {
		target, err := s.descend(low, false)
		if err == nil && target != s.at.address {
			err = s.jump(place{target, 0}, false)
		}
		if err != nil {
			return err
		}
	}
	s.index = max(s.index, s.search(c, low, false))
	return nil
}

// search returns the index of the first LREC in the cursor's block that does not
// sort before key, or with after, of the first that sorts after it.
func (s *subfile) search(c *collation, key []byte, after bool) int {
	return sort.Search(s.at.Len(), func(i int) bool { return reaches(s.sortKey(c, s.at.Image(i)), key, after) })
}

func reaches(have, key []byte, after bool) bool {
	order := bytes.Compare(have, key)
	return order > 0 || order == 0 && !after
}

// seek goes to the gap before the LRECs with a sort key, or the gap after them.
func (s *subfile) seek(c *collation, key []byte, after bool) error {
	if s.hasTree() {
		target, err := s.descend(key, after)
		if err == nil {
			err = s.jump(place{target, 0}, false)
		}
		s.index = s.search(c, key, after)
		return err
	}
	if s.search(c, key, after) == 0 { // the place may lie in an earlier block
		s.rewind()
	}
	s.on, s.unread = false, false
	for {
		s.index = s.search(c, key, after)
		if s.index < s.at.Len() {
			return nil
		}
		if more, err := s.step(false); !more {
			return err
		}
	}
}

// previous goes back to the nearest earlier LREC that matches.
func (s *subfile) previous(keys selection) (bool, error) {
	if s.unread {
		if err := s.toEnd(); err != nil {
			return false, err
		}
	}
	for s.on = false; ; {
		for s.index > 0 {
			s.index--
			if keys.matches(s.image()) && !s.vacant(s.image()) {
				s.on = true
				return true, nil
			}
		}
		if more, err := s.step(true); !more {
			return false, err
		}
	}
}

// last goes to the last LREC that matches, or else to the end of the search.
func (s *subfile) last(keys selection) (bool, error) {
	s.rewind()
	if s.def.BackwardChain && len(keys) == 0 {
		return s.previous(nil)
	}
	var match place
	for {
		found, err := s.next(keys)
		switch {
		case found:
			match = s.place()
		case err != nil || match.block == 0:
			return false, err
		default:
			err = s.jump(match, true)
			return err == nil && s.on, err
		}
	}
}

// nth goes to the nth LREC that matches, counting from 1.
func (s *subfile) nth(keys selection, n int64) (bool, error) {
	s.rewind()
	for ; n > 0; n-- {
		if found, err := s.next(keys); !found {
			return false, err
		}
	}
	return s.on, nil
}
