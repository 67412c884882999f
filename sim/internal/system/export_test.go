package system

import "github.com/cockroachdb/pebble/v2/vfs"

// OnFiles stores a system on a stand-in for the host's files, in small batches.
func OnFiles(o Options, files vfs.FS) Options {
	o.Dir, o.files, o.batch = "system", files, 16<<10
	return o
}
