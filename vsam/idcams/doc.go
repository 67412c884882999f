// Package idcams is Access Method Services, the utility that defines, loads,
// indexes, prints and deletes the data sets of package vsam.
//
// [Run] takes commands as they are typed on z/OS, in columns 2 to 72, or a whole
// JCL job, of which it runs the IDCAMS, IEBGENER and IEFBR14 steps. It writes a
// listing with IBM's message numbers and returns the condition code. A [DD] says
// which of the host's files a DD name or a data set name stands for.
//
// Each command runs in an ECB of its own. An IPL during one leaves the catalog
// and every data set whole, though a REPRO may have loaded only some records.
package idcams
