package text

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

// JSONError returns an error of [json.Unmarshal] with its file and line, after a complaint.
func JSONError(path, source, complaint string, cause error) *Error {
	offset := int64(-1)
	if syntax, ok := errors.AsType[*json.SyntaxError](cause); ok {
		offset = syntax.Offset
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](cause); ok && mistyped.Field != "" {
		offset, cause = mistyped.Offset, fmt.Errorf("%q has a value of the wrong kind (%.40s)", mistyped.Field, mistyped.Value)
	}
	placed := &Error{File: path, Err: fmt.Errorf("%s: %w", complaint, cause)}
	if offset > 0 && offset <= int64(len(source)) {
		placed.Line = 1 + strings.Count(source[:offset-1], "\n")
	}
	return placed
}
