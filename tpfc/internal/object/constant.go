package object

// Constant returns the bytes of a variable that the object offers, as they are in the file.
func (o *Object) Constant(name string) ([]byte, bool) {
	symbol, ok := o.Export(name)
	for _, s := range o.segments {
		if ok && (Range{s.at, uint64(len(s.content))}).holds(symbol.Range) {
			return s.content[symbol.Start-s.at:][:symbol.Size], true
		}
	}
	return nil, false
}
