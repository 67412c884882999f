package system

import "github.com/tpfsim/tpfsim/internal/settings"

// A Path is a string that names a file or a folder. In TOML it is relative to
// the file that has it; in Go and on the command line, to the current folder.
type Path = settings.Path

// A Param is a string that holds the value of one of [Config.Params]: a whole
// number, a fraction, true or false, a time, or any text.
type Param = settings.Scalar
