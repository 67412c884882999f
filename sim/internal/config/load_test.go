package config_test

import (
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/workload"
)

func TestNoSettingIsAcceptedAndThenIgnored(t *testing.T) {
	for source, want := range map[string]string{
		"state = 'NORM'\nSTATE = '1052'":                               "state: it is also set as STATE",
		"workload.base = 5":                                            `workload.base: no workload is named "5"`,
		"include = 'a.toml'":                                           "include: it is \"a.toml\", but must be a list",
		"workload.mix = [{ program = 'A', weight = 0 }]":               "workload.mix: every weight is 0",
		"fault = [{ kind = 'ipl', module = 3 }]":                       "fault[0].module: a fault of the kind ipl has no module",
		"fault = [{ kind = 'module_down', factor = 2 }]":               "fault[0].factor: a fault of the kind module_down has no factor",
		"dbdef = [{}, { pack_threshold = 0 }]":                         "dbdef[1].pack_threshold: it must be above 0",
		"riat = [{ id = 'AC', references = [{ at = 8, count = 0 }] }]": "riat[0].references[0].count: it must be above 0",
	} {
		if _, err := config.Parse("f", source, config.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n gave %v\n want %s", source, err, want)
		}
	}
	for assignment, want := range map[string]string{
		"base=debit-credit":          "only a file can set it",
		"workload.BASE=debit-credit": "only a file can set it",
		`include=["a.toml"]`:         "only a file can set it",
		"params.rooms=5":             "`params` has no rooms",
		"params={ rooms = 5 }":       "`params` has no rooms",
		"dbdef[0].pack_limit=0":      "it must be above 0",
	} {
		if err := config.Of(workload.Airline()).Set(assignment); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n gave %v\n want %s", assignment, err, want)
		}
	}
}

func TestTheTOMLOfAWorkloadNeedsNoOtherFile(t *testing.T) {
	files := map[string]string{
		"lib/a.toml": "workload.base = 'debit-credit'\nparams = { skew = 0.5 }\ndsect = [{ id = 'AC', fields = { balance = '16 F' } }]",
		"lib/b.toml": "workload.base = 'a.toml'\nprogram = [{ name = 'PICK', steps = 'let zipf(9,$skew)' }]",
	}
	options := config.Options{ReadFile: func(path string) (string, error) { return files[path], nil }}
	w, err := config.Parse("w.toml", "include = ['lib/b.toml']", options)
	if err != nil {
		t.Fatal(err)
	}
	again, err := config.Parse("again.toml", w.TOML(""), config.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := again.Build(); err != nil || again.TOML("") != w.TOML("") || len(again.Programs) == 0 || len(again.DSECTs) != 1 {
		t.Errorf("%s\ncame back as\n%s\nwith %v", w.TOML(""), again.TOML(""), err)
	}
}

func TestSetLeavesTheOriginalOfACloneAlone(t *testing.T) {
	original := config.Of(workload.DebitCredit())
	before, clone := original.TOML(""), original.Clone()
	if err := clone.Set("fixed[0].ordinals=7", "pools.SLT=9", "terminals=5"); err != nil || clone.TOML("") == before || original.TOML("") != before {
		t.Errorf("the original is now\n%s\nand the clone\n%s\n%v", original.TOML(""), clone.TOML(""), err)
	}
}

func TestABuiltinReadsBackFromItsTOML(t *testing.T) {
	for _, w := range workload.Builtins() {
		source := config.Of(w).TOML("")
		back, err := config.Parse("w.toml", source, config.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := back.Build(); err != nil || back.TOML("") != source {
			t.Errorf("%s came back as\n%s\n%v", w.Name, back.TOML(""), err)
		}
	}
}
