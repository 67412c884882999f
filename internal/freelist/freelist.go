// Package freelist keeps values to use again, so that hot paths do not allocate.
//
// Unlike a [sync.Pool], a list takes no lock and is never emptied by the garbage
// collector, so what it returns is the same in every run.
package freelist

// A List holds values that are not in use. The zero List is empty.
type List[T any] []T

// Put adds a value, which the caller must no longer use.
func (l *List[T]) Put(value T) { *l = append(*l, value) }

// PutUpTo is like [List.Put], but drops the value if the list has limit values already.
func (l *List[T]) PutUpTo(value T, limit int) {
	if len(*l) < limit {
		l.Put(value)
	}
}

// Take removes and returns the value that was put last, and reports whether there was one.
func (l *List[T]) Take() (value T, ok bool) {
	last := len(*l) - 1
	if last < 0 {
		return value, false
	}
	value, *l = (*l)[last], (*l)[:last]
	return value, true
}

// TakeOrNew returns a value from a list, or a zero one if the list is empty. A value is
// as it was when it was put, so the caller must reset it.
func TakeOrNew[T any](l *List[*T]) *T {
	if value, ok := l.Take(); ok {
		return value
	}
	return new(T)
}
