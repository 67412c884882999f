package config_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/tpfsim/tpfsim/dasd"
	"github.com/tpfsim/tpfsim/ecb"
	"github.com/tpfsim/tpfsim/sim/dsect"
	"github.com/tpfsim/tpfsim/sim/internal/config"
	"github.com/tpfsim/tpfsim/sim/internal/system"
	"github.com/tpfsim/tpfsim/sim/workload"
	"github.com/tpfsim/tpfsim/tpfdf"
)

func inGo() *system.Config {
	first := func([]byte, uint64) (uint64, error) { return 0, nil }
	return &system.Config{
		Layout: dasd.Layout{Fixed: []dasd.Fixed{{Type: "#A", ID: "AA", Size: 381, Ordinals: 1}, {Type: "#B", ID: "BB", Size: 381, Ordinals: 1}}},
		DBDefs: []tpfdf.DBDef{{Name: "AR00SR", ID: "AA", Type: "#A", UserAlgorithm: first}, {Name: "BR00SR", ID: "BB", Type: "#B", UserAlgorithm: first}},
		DSECTs: []dsect.DSECT{{ID: "AA", Fields: map[string]string{"code": "0 CL2", "count": "16 F"}}},
		Data:   []system.DataFile{{File: "a.csv", Into: "#A", Contents: []byte("embedded")}},
	}
}

func TestAFileAddsToAGoConfig(t *testing.T) {
	base := inGo()
	c, err := config.Parse("f.toml", `
fixed = [{ type = "#C" }, { type = "#b", ordinals = 2 }]
dbdef = [{ name = "BR00SR", algorithm = "#TPFDB04" }, { name = "AR00SR", unique = true }]
dsect = [{ id = "AA", fields = { COUNT = "16 H" } }]
data = [{ file = "b.csv" }]`, config.Options{Config: base})
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range [][2]any{
		{c.Fixed, []dasd.Fixed{base.Fixed[0], {Type: "#b", ID: "BB", Size: 381, Ordinals: 2}, {Type: "#C"}}},
		{c.DSECTs[0].Fields, map[string]string{"code": "0 CL2", "COUNT": "16 H"}},
		{c.Data, []system.DataFile{base.Data[0], {File: "b.csv"}}}, // with the contents, which TOML cannot hold
		{[]bool{c.DBDefs[0].UserAlgorithm != nil, c.DBDefs[1].UserAlgorithm != nil, base.DBDefs[1].UserAlgorithm != nil}, []bool{true, false, true}},
		{base.Fixed, inGo().Fixed},
		{base.DSECTs, inGo().DSECTs},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %+v, want %+v", pair[0], pair[1])
		}
	}
}

func TestAMistakeIsBlamedOnTheFileOrTheGoConfigThatHasIt(t *testing.T) {
	for source, want := range map[string]string{
		"fixed = [{ type = '#C', id = 'CC', size = 381, ordinals = 1 }]":    "the Config: fixed[1].size: ",
		"fixed = [{ type = '#B', size = 381 },\n{ type = '#C', size = 7 }]": "f.toml:2: fixed[2].",
	} {
		base := &system.Config{Layout: inGo().Layout}
		base.Fixed[1].Size = 0
		c, err := config.Parse("f.toml", source, config.Options{Use: config.ForSteps, Config: base})
		if err == nil {
			_, err = c.Build()
		}
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\n gave %v\n want %s", source, err, want)
		}
	}
}

func TestOnlyAConfigurationsOwnProgramsShareTheMix(t *testing.T) {
	offered := map[string]ecb.Program{"HELP": func(*ecb.ECB) error { return nil }, "A": nil}
	c, err := config.Parse("f.toml", "program = [{ name = 'A', steps = 'cpu 1us' }, { name = 'B', steps = 'cpu 1us' }]",
		config.Options{Programs: offered, Set: []string{"setup=B"}})
	if err == nil {
		c, err = c.Build()
	}
	if err != nil {
		t.Fatal(err)
	}
	if mix := c.Load.Mix; len(mix) != 1 || mix[0].Program != "A" || c.Programs["HELP"] == nil || c.Programs["A"] == nil {
		t.Errorf("the mix is %v, of the programs %v", mix, c.Programs)
	}
}

func TestAScriptReplacesAProgramOfItsBase(t *testing.T) {
	errInGo := errors.New("the program in Go has run")
	programs := map[string]ecb.Program{"SELL": func(*ecb.ECB) error { return errInGo }}
	shop := &workload.Workload{Name: "shop", Config: system.Config{Programs: programs}}
	c, err := config.Parse("f.toml", "workload.base = 'shop'\nprogram = [{ name = 'SELL', steps = 'cpu 1us' }]",
		config.Options{Workloads: []*workload.Workload{shop}, Programs: programs})
	if err != nil {
		t.Fatal(err)
	}
	sys, err := c.Start(system.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(sys.DoProgram("SELL"), sys.Close()); err != nil {
		t.Error(err)
	}
}
