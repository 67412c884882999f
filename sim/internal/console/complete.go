package console

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tpfsim/tpfsim/sim/internal/calls"
	"github.com/tpfsim/tpfsim/sim/internal/operator"
	"github.com/tpfsim/tpfsim/sim/internal/step"
)

// complete returns what could stand for the word before the cursor, with the text
// around it. The cursor counts characters.
func (c *Console) complete(line string, cursor int) (head string, completions []string, tail string) {
	before, tail := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	start := strings.LastIndexAny(before, " \t") + 1
	head, partial := before[:start], strings.ToLower(before[start:])
	for _, candidate := range c.candidates(strings.Fields(head)) {
		if strings.HasPrefix(strings.ToLower(candidate), partial) {
			if !strings.ContainsAny(candidate[len(candidate)-1:], "-=.") { // those go straight on to a value
				candidate += " "
			}
			completions = append(completions, candidate)
		}
	}
	slices.Sort(completions)
	return head, slices.Compact(completions), tail
}

// candidates lists what may follow some words.
func (c *Console) candidates(before []string) []string {
	if len(before) == 0 {
		starts := slices.Concat(wordNames(), calls.Table().Names(true), operator.Names(), []string{step.Sys + ":"})
		for _, label := range c.labels {
			starts = append(starts, label+":")
		}
		return starts
	}
	who, labelled := strings.CutSuffix(before[0], ":")
	system := !labelled || strings.EqualFold(who, step.Sys)
	if labelled {
		before = before[1:]
	}
	switch {
	case len(before) == 0 && system:
		return append(calls.Table().Names(true), operator.Names()...)
	case len(before) == 0:
		return append(calls.Table().Names(false), "waiting", "resumes")
	case strings.EqualFold(before[0], "help"):
		return append(allNames(), "commands", "steps")
	case strings.EqualFold(before[0], "trace"):
		return []string{"on", "off"}
	}
	if command := operator.Lookup(before[0]); command != nil {
		return c.operands(command)
	}
	if call := calls.Table().Lookup(before[0], system); call != nil {
		return c.arguments(call)
	}
	return nil
}

var usageWord = regexp.MustCompile(`\w+[-=]?`)

// operands lists a command's keywords, and the names that it takes.
func (c *Console) operands(command *operator.Command) (candidates []string) {
	for _, word := range usageWord.FindAllString(strings.Join(command.Forms, " "), -1) {
		switch {
		case word == "type":
			for _, recordType := range c.session.Terminal.RecordTypes() {
				candidates = append(candidates, recordType+".")
			}
		case word == "ecb":
			candidates = append(candidates, c.labels...)
		case word == "name":
			for _, r := range c.system.Globals.Format2() {
				candidates = append(candidates, r.Name)
			}
		case !unicode.IsLower(rune(word[0])):
			candidates = append(candidates, strings.ToUpper(word))
		}
	}
	return candidates
}

// arguments lists a step's flags, and the names that it takes.
func (c *Console) arguments(call *step.Call) (candidates []string) {
	for _, word := range usageWord.FindAllString(call.Usage, -1) {
		switch {
		case word == "TYPE" || word == "RECORD":
			candidates = append(candidates, c.system.Layout.TypeNames()...)
		case word == "FIELD":
			candidates = append(candidates, c.system.Fields().Names()...)
		case word == "TAG":
			candidates = append(candidates, c.system.Globals.Tags()...)
		case word == "PROGRAM":
			candidates = slices.AppendSeq(candidates, maps.Keys(c.system.Config().Programs))
		case word == "REF":
			for _, file := range c.system.Config().DBDefs {
				candidates = append(candidates, file.Name)
			}
		case !unicode.IsUpper(rune(word[0])):
			candidates = append(candidates, word)
		}
	}
	return candidates
}
