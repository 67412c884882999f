// Package tutorial has the files of docs/guide/tutorial.md, and a test that follows it.
package tutorial
