package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tpfsim/tpfsim/internal/settings"
	"github.com/tpfsim/tpfsim/internal/text"
)

// Find gives a copy of the workload with a name.
func Find(name string, among []*Workload) (*Workload, error) {
	var names []string
	for _, w := range among {
		if strings.EqualFold(w.Name, name) {
			return w.Clone(), nil
		}
		names = append(names, w.Name)
	}
	return nil, fmt.Errorf("no workload is named %q%s", name, text.DidYouMean(name, names))
}

// Set changes one setting, given as KEY=VALUE: "istreams=4", "dasd.service=1ms",
// "fixed[0].ordinals=10" or "workload.rate=200". The keys of [Load] need no prefix.
func (w *Workload) Set(assignment string) error {
	document, err := settings.Assignment(assignment)
	if err != nil {
		return err
	}
	if ofLoad, _ := settings.Assignment("workload." + assignment); !isUnknown(ofLoad.Bind(new(Workload))) {
		document = ofLoad
	}
	if err := w.refuseAssignment(document); err != nil {
		return err
	}
	return w.bind(document)
}

func isUnknown(err error) bool {
	unknown, _ := errors.AsType[*settings.UnknownKeyError](err)
	return unknown != nil
}

func (w *Workload) bind(d *settings.Document) error {
	if err := refuseZeros(d); err != nil {
		return err
	}
	w.Load.makeWayFor(d)
	w.sources = append(w.sources, d)
	file := struct {
		Workload
		Include []settings.Path `toml:"include"` // which have been read already
	}{Workload: *w}
	if err := d.Bind(&file); err != nil {
		return err
	}
	*w = file.Workload
	if d.Has("workload.duration") && w.Load.Duration.Mean() == 0 {
		return d.Locate(text.KeyErrorf("workload.duration", "it must be above 0s"))
	}
	return cmp.Or(w.refuseUnusedFaultKeys(d), w.dropUnweighted(d))
}

// dropUnweighted takes the programs with weight = 0 out of the mix.
func (w *Workload) dropUnweighted(d *settings.Document) error {
	var mix []Share
	for i, share := range w.Load.Mix {
		if share.Weight != 0 || !d.Has(text.Element("workload.mix", i, "weight")) {
			mix = append(mix, share)
		}
	}
	if len(mix) == 0 && len(w.Load.Mix) > 0 {
		return d.Locate(text.KeyErrorf("workload.mix", "every weight is 0, so no program would get a message"))
	}
	w.Load.Mix = mix
	return nil
}

// Locate gives an error about a setting the file and line that last set it.
func (w *Workload) Locate(err error) error {
	fault, ok := errors.AsType[*text.KeyError](err)
	if !ok || len(w.sources) == 0 {
		return err
	}
	for key := fault.Key; key != ""; key = key[:max(strings.LastIndexAny(key, ".["), 0)] {
		for _, d := range slices.Backward(w.sources) {
			// For a key that nothing sets, blame the file with the table that lacks it.
			if d.Has(key) && (key == fault.Key || d.IsFile()) {
				return d.Locate(err)
			}
		}
	}
	for _, d := range slices.Backward(w.sources) {
		if d.IsFile() {
			return d.Locate(err)
		}
	}
	return w.sources[0].Locate(err)
}

// stepsPlace returns the file and lines of a script's steps, or else its name and no lines.
func (w *Workload) stepsPlace(i int) (file string, lines []int) {
	key := text.Element("program", i, "steps")
	for _, d := range slices.Backward(w.sources) {
		if d.Has(key) {
			file, lines = d.TextPlace(key)
			break
		}
	}
	return cmp.Or(file, w.Scripts[i].Name), lines
}

// TOML gives the workload's settings as a file. One with Go programs comes out
// as a file that names it as its base.
func (w *Workload) TOML() string { return w.TOMLIn("") }

// TOMLIn is [Workload.TOML] for a file in a folder, from which it names its paths.
func (w *Workload) TOMLIn(dir string) string {
	system, load := *w, w.Load
	system.Load = Load{}
	if len(w.Programs) > 0 && !w.fromFile {
		load.Base = cmp.Or(load.Base, w.Name)
	}
	return settings.FormatIn(dir, system) + "\n[workload]\n" + settings.FormatIn(dir, load)
}
