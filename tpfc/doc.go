// Package tpfc runs C and C++ programs. To the rest of tpfsim, one is an ordinary
// [ecb.Program].
//
// GCC builds the source into an s390x shared object, as it does for z/TPF, and
// tpfsim interprets the machine code. Each ECB has an address space of its own,
// in which every load and store is checked. docs/reference/c.md is the manual.
//
// In a Go test, simtest.WithC adds C programs to a configuration. Elsewhere, use a [Loader]:
//
//	var loader tpfc.Loader
//	programs, err := loader.Load(tpfc.Target{CodePage: config.CodePage, Globals: config.Globals},
//		tpfc.Program{Name: "CRED", Source: []string{"credit.c"}})
package tpfc
