package calls

import (
	"strings"
	"testing"
)

// Each line was a step in a release. The word in braces is retired, and is followed by its present spelling.
const retiredSteps = `getfc D1 PL {noblock:}; getfc D1 PL {SERRC:}; getfc D1 PL block {error:noserrc}; find_record D1 {nohold:}
file_record D1 #ACCT 0 {wait:}; detac D1 {check:}; gdsnc D1 DS {open:}; tmslc {enable:} 1ms; serrc_op 1 {exit:}; snapc 1 "M" {cata:catastrophic}
creec P D1 {immediate:}; swisc_create P {ready:}; creec P D1 {defer:deferred}; swisc_create P {istream=balance:}; swisc_enter P {istream=main:istream=1}
evntc E {state=EVNTC_NORM:state=NORM}; enqc R {wait:}; tpf_filkw {filkw_field:field} T; global T {GLOBAL_LOCK:LOCK}; tpf_glmod {TPF_GLOBAL3:3}
tpf_glmod {protect:format2_protect}; tpf_glOpen G {tpf_glrdwr:glrdwr}; tpf_glWrite G {part:glpart} 0 1; tpf_glClose G {upd:glupd}
dfred F {first:begin}; dfckp F {nodetac:nodet}; dfcls all {notm:no_tm}; dfopn F {nocheck:nochk}; dfopn F {prefetch_prime:prefetch}
dfdel F {noemptycheck:}; dfcpy F {toa8=X'01':toa=X'01'}; blocks F {faddr8=1:faddr=1}; dfret F {0:}; flocate_unlocked S {__KEY_EQ:KEY_EQ} C'A'
fread S {size=4:4}; fseek S 0 {seek_end:end}; fldata S {rkp:vsamrkp}; fldata S {__dsname:dsname}; amrc S {__errno2:errno2}; amrc {feedback:fdbk}`

func TestARetiredSpellingIsReadOnlyInAReplay(t *testing.T) {
	for step := range strings.SplitSeq(strings.ReplaceAll(retiredSteps, "\n", "; "), "; ") {
		before, rest, _ := strings.Cut(step, "{")
		spellings, after, _ := strings.Cut(rest, "}")
		old, now, _ := strings.Cut(spellings, ":")
		line := func(word string) string { return "A: " + before + word + after + " => error" }
		advice := old + "; write " + now
		if now == "" {
			advice = old + "; leave it out"
		}
		parser := testParser()
		if _, err := parser.Parse(1, line(old)); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%s gave %v, and not %q", line(old), err, advice)
		}
		if _, err := parser.Parse(1, line(now)); err != nil {
			t.Errorf("%s: %v", line(now), err)
		}
		parser.Replay = true
		if _, err := parser.Parse(1, line(old)); err != nil {
			t.Errorf("%s, in a replay: %v", line(old), err)
		}
	}
}

func TestANameMayLookLikeARetiredSpelling(t *testing.T) {
	for _, line := range []string{"A: enqc WAIT", "A: gdsnc D1 OPEN", `A: serrc_op 1 "exit"`, "A: tpf_glClose UPD", "A: fread __rc"} {
		if _, err := testParser().Parse(1, line); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}
