// Package airline is the application of the workload airline: a reservation system on TPFDF.
package airline

import (
	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/keypoint"
	"github.com/tpfsim/tpfsim/sim"
	"github.com/tpfsim/tpfsim/tpfdf"
)

// The files of airline. A flight with no LRECs has sold nothing, so a new system
// needs no set-up.
const (
	inventoryFile = "FR01SR" // a subfile for each flight, with an LREC for each cabin
	listFile      = "LR01SR" // a subfile for each flight, with its passengers under a B+Tree
	listNodes     = "LR02SR"
	recordFile    = "PR01SR" // passenger records, in pool
	locatorIndex  = "IR01SR"
	nameIndex     = "IR02SR"

	inventoryType = "#FLIGHT"
	listType      = "#PAXLST"
	locatorType   = "#LOCIDX"
	nameType      = "#NAMIDX"

	lastLocator = "_locator" // a keypointed global field
)

// The paths to a passenger record. The argument of each is a [passenger].
const (
	byLocator tpfdf.Pth = iota
	byNameAndLocator
	byName
)

// Config returns the records, files and programs.
func Config() sim.Config {
	const poolSize = 100_000_000
	return sim.Config{
		Layout: dasd.Layout{
			Fixed: []dasd.Fixed{
				{Type: inventoryType, ID: "FI", Size: dasd.L1, Ordinals: 2000},
				{Type: listType, ID: "PL", Size: dasd.L2, Ordinals: 2000},
				{Type: locatorType, ID: "XL", Size: dasd.L2, Ordinals: 4001},
				{Type: nameType, ID: "XN", Size: dasd.L2, Ordinals: 8009},
			},
			Pools: map[dasd.Pool]uint64{dasd.SLT: poolSize, dasd.LLT: poolSize},
			RIAT:  []dasd.Attributes{{ID: "FI", VFA: dasd.VFAImmediate}},
		},
		Globals: []keypoint.Global{{Name: "_airline", Size: 8, Keypointable: true, Fields: map[string]keypoint.Field{lastLocator: {0, 4}}}},
		DBDefs:  files(),
		Programs: map[string]ecb.Program{
			"AVAL": availability, "BOOK": book, "RLOC": retrieveByLocator, "RNAM": retrieveByName, "CHNG": changeFlight, "CNCL": cancel,
		},
	}
}

func files() []tpfdf.DBDef {
	const hashed = 8 // bytes of a name
	return []tpfdf.DBDef{
		{Name: inventoryFile, ID: "FI", Type: inventoryType, Algorithm: "#TPFDB05", Unique: true,
			Keys: []tpfdf.DefaultKey{{ID: cabinID, At: dataAt, Length: 1, Order: tpfdf.Up}}},
		{Name: listFile, ID: "PL", Type: listType, Algorithm: "#TPFDB05", Unique: true, Nodes: listNodes, DeleteEmpty: true,
			Keys: []tpfdf.DefaultKey{{ID: listedID, At: dataAt, Length: passengerLen, Order: tpfdf.Up}}},
		{Name: listNodes, ID: "PN", Size: dasd.L2},
		{Name: recordFile, ID: "PR", Size: dasd.L1, Paths: []tpfdf.Path{
			{Number: int(byLocator), Index: locatorIndex, ID: entryID, KeyAt: nameLen, KeyLength: locatorLen},
			{Number: int(byNameAndLocator), Index: nameIndex, ID: entryID, KeyLength: passengerLen, ArgumentLength: hashed},
			{Number: int(byName), Index: nameIndex, ID: entryID, KeyLength: nameLen, ArgumentLength: hashed, ReadOnly: true},
		}, Keys: []tpfdf.DefaultKey{
			{ID: passengerID, At: dataAt, Length: passengerLen},
			{ID: segmentID, At: dataAt, Length: segmentLen},
			{ID: historyLRECID, At: dataAt, Length: segmentLen},
		}},
		{Name: locatorIndex, ID: "XL", Type: locatorType, Algorithm: "#TPFDB09"},
		{Name: nameIndex, ID: "XN", Type: nameType, Algorithm: "#TPFDB10"},
	}
}
