package tpfc

import (
	"os"
	"path/filepath"
	"slices"
)

// An Archive keeps copies of the user's files that programs are made from, and supplies
// those that have gone. Saved failures use it.
type Archive interface {
	// Keep is called with each source, header and object that is read.
	Keep(path string)
	// StandIn returns the file or folder to use in the place of one, or "" for itself.
	StandIn(path string) string
}

func (l *Loader) keep(paths ...string) {
	for i := 0; l.archive != nil && i < len(paths); i++ {
		l.archive.Keep(paths[i])
	}
}

// relocate returns the folders of headers and the sources that the archive has for some.
// The user's own folders are still searched, for headers that it lacks.
func (l *Loader) relocate(include, sources []string) (newInclude, newSources []string) {
	if l.archive == nil {
		return include, sources
	}
	newSources = slices.Clone(sources)
	var beside []string
	for i, path := range sources {
		if standIn := l.archive.StandIn(path); standIn != "" {
			newSources[i], beside = standIn, append(beside, filepath.Dir(path))
		}
	}
	if beside == nil {
		return include, sources
	}
	for _, folder := range include {
		newInclude = append(newInclude, l.archive.StandIn(folder), folder)
	}
	newInclude = slices.DeleteFunc(append(newInclude, beside...), func(folder string) bool { return !isFolder(folder) })
	return newInclude, newSources
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
