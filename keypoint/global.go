package keypoint

// MaxGlobalSize is the most bytes that a global record can have.
const MaxGlobalSize = 1 << 20

// A Global declares a global record. It starts as zeros.
type Global struct {
	// Name is a format-1 record's tag, as C spells it ("_counts") or as assembler
	// does ("@COUNTS"). A format-2 name has 1 to 8 characters, and its case counts.
	Name string `toml:"name"`
	// Format is 1, the default, or 2.
	Format int `toml:"format"`
	// Area is where a format-1 record lives: 1, the default, 2 or 3. Areas 1 and 3
	// are protected (KP-20).
	Area int `toml:"area"`
	// Protected makes a store into a format-2 global need a key (KP-75).
	Protected bool `toml:"protected"`
	// Size is in bytes. The default is 1,055.
	Size int `toml:"size"`
	// Keypointable lets keypoint requests refresh the DASD copy (KP-24).
	Keypointable bool `toml:"keypointable"`
	// Synchronizable lets an ECB lock the record, change it and file it (KP-59).
	Synchronizable bool `toml:"synchronizable"`
	// Fields gives tags to pieces of a format-1 record.
	Fields map[string]Field `toml:"fields"`
}

// A Field is the offset and the length, 1 to 256, of a piece of a record (KP-22).
type Field [2]int

// Offset returns where in its record the field starts.
func (f Field) Offset() int { return f[0] }

// Len returns the field's length.
func (f Field) Len() int { return f[1] }
