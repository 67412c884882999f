package ci

// Limits of the formats, and the shape of a 3390.
const (
	MinSize           = 512
	MaxSize           = 32768
	MaxKeyLen         = 255
	TracksPerCylinder = 15
)

// RoundSize returns the least legal control interval size that is not below size
// (VS-4). Above [MaxSize] the result is not legal either.
func RoundSize(size int) int {
	unit := MinSize
	if size > 8192 {
		unit = 2048
	}
	return max(1, (size+unit-1)/unit) * unit
}

// A Track says how control intervals of one size lie on a 3390 track: cut into
// physical blocks of the size that wastes least.
type Track struct {
	BlockSize int
	Blocks    int
	size      int
}

// TrackFor returns the layout of a track for a legal control interval size.
func TrackFor(size int) Track {
	best := Track{size: size}
	for block := MinSize; block <= size; block = RoundSize(block + 1) {
		if n := blocksPerTrack(block); size%block == 0 && n*block >= best.Bytes() {
			best.BlockSize, best.Blocks = block, n
		}
	}
	return best
}

// blocksPerTrack is the 3390's capacity formula for blocks without keys: a
// track has 1729 cells of 34 bytes, and a block spends 19 besides its data.
func blocksPerTrack(size int) int {
	data := size + 6*((size+6+231)/232) + 6
	return 1729 / (19 + (data+33)/34)
}

// Bytes returns the data bytes on the track.
func (t Track) Bytes() int { return t.BlockSize * t.Blocks }

// Intervals returns the number of whole control intervals on some tracks (VS-14).
func (t Track) Intervals(tracks int) int { return tracks * t.Bytes() / t.size }
