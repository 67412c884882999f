package report_test

import (
	"testing"
)

func TestADataSetIsReportedByItsName(t *testing.T) {
	r := measure(t, parse(t, `
idcams = " DEFINE CLUSTER (NAME(SHOP.LOG) NONINDEXED RECORDSIZE(8 8) CYLINDERS(5 5) SHAREOPTIONS(3 3))"
workload = { terminals = 8, messages = 300 }
program = [{ name = "NOTE", steps = """
fopen F SHOP.LOG ab,type=record
fwrite F CL8'NOTED'
fclose F
""" }]`))
	mustSay(t, r, "The bottleneck is data set SHOP.LOG, held", "Waited for data set SHOP.LOG: held")
}

// Dfcre finds the new prime block, to hold it, while that still has no ID or its last owner's.
func TestTheFindOfANewSubfileCountsUnderItsFile(t *testing.T) {
	r := measure(t, parse(t, `
pools = { SST = 4 }
riat = [{ id = "DE", pool = "SST" }, { id = "XX", pool = "SST" }]
dbdef = [{ name = "DE01SR", id = "DE", pool = "SST" }]
workload = { terminals = 1, messages = 20 }
program = [{ name = "MAKE", steps = """
getfc D1 XX block
put D1 0 C'XX'
filnc D1
waitc
relfc D1
dfopn DE01SR hold
dfcre DE01SR
dfcls DE01SR relfc
""" }]`))
	finds := map[string]int64{}
	for _, id := range r.RecordIDs {
		finds[id.ID] += id.Finds.Count
	}
	if all := r.Activity.Finds.Count; r.Messages.Failed > 0 || all == 0 || finds["DE"] != all {
		t.Errorf("the finds are %v:\n%v", finds, r)
	}
}
