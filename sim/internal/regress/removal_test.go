package regress_test

import (
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/regress"
)

// The second message releases the first one's record, without filing it.
func TestAReleasedRecordIsInTheBaseline(t *testing.T) {
	baseline := record(t, parse(t, `workload = { messages = 2 }
fixed = [{ type = "#ACCT", id = "AC", size = 381, ordinals = 1 }]
riat = [{ id = "HI", pool = "SLT" }]
[[program]]
name = "MAIN"
steps = """
fiwhc D1 #ACCT 0
get D1 8 4 -> $old
if $old != 0
  farw D2 $old id=HI
  relfc D2
endif
getfc D2 HI block -> $new
put D2 0 C'HI'
filec D2
put D1 8 $new
filuc D1
"""`), regress.Options{})
	if strings.Count(baseline, " added, ID HI") != 2 || strings.Count(baseline, " removed, ID HI") != 1 {
		t.Errorf("the baseline is\n%s", baseline)
	}
}

func TestARecordThatAMessageAddsAndRemovesIsNotInTheBaseline(t *testing.T) {
	baseline := record(t, parse(t, `workload = { messages = 1 }
idcams = ' DEFINE CLUSTER (NAME(K) KEYS(4 0) RECSZ(4 4) TRACKS(1 1))'
[[program]]
name = "MAIN"
steps = """
fopen F K "wb,type=record"
fwrite F C'GONE'
fwrite F C'KEPT'
fclose F
fopen F K "rb+,type=record"
fread F
fdelrec F
"""`), regress.Options{})
	if strings.Contains(baseline, "GONE") || !strings.Contains(baseline, "K C'KEPT' added") {
		t.Errorf("the baseline is\n%s", baseline)
	}
}
