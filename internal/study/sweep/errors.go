package sweep

import (
	"fmt"
	"maps"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
)

// The codes of this package's errors and notes.
const (
	codeBadSweep    = "bad-sweep"
	codeTooLarge    = "sweep-too-large"
	codeNewer       = "newer-version"
	codeNotResults  = "not-results"
	codeDamaged     = "damaged-results"
	codeUnpoolable  = "unpoolable"
	codeNeedsData   = "needs-data"
	codeRankLowered = "rank-lowered"
)

// refusal is a fault at a key of the sweep file. Where the message begins with
// the key, the detail `reason` is the rest, which a form can put after a field's label.
func refusal(key, message string) error {
	details := fault.Details{"key": key}
	if reason, found := strings.CutPrefix(message, key+" "); found {
		details["reason"] = reason
	}
	return fault.Errorf(codeBadSweep, details, "%s", message)
}

func refuse(key, reason string) error {
	return refusal(key, key+" "+reason)
}

func tooLarge(format string, values ...any) error {
	return fault.Errorf(codeTooLarge, nil, format, values...)
}

// pointError is the planner's refusal of one point, told by the keys of the sweep file.
type pointError struct{ located, cause error }

func (e pointError) Error() string   { return e.located.Error() }
func (e pointError) Unwrap() []error { return []error{e.located, e.cause} }

// blame says which point the planner refused, and which key of the file set the key of the spec that it named, if any.
func (f *File) blame(trial Trial, method Method, cause error) error {
	note, point := fault.Describe(cause), f.Protocol.Describe(trial.Problem)
	details := fault.Details{"point": point}
	maps.Copy(details, note.Details)
	if specKey, _ := note.Details["key"].(string); specKey != "" {
		details["key"] = f.keyThatSets(specKey, f.cells[trial.Cell], method)
		if reason, found := strings.CutPrefix(note.Message, specKey+" "); found && details["reason"] == nil {
			details["reason"] = reason
		}
	}
	return pointError{fault.Errorf(note.Code, details, "at %s: %v", point, cause), cause}
}

func (f *File) keyThatSets(specKey string, c cell, method Method) string {
	index := c.entry(method).series
	series, inSeries := f.series[index], fmt.Sprintf("series[%d].", index)
	short := strings.TrimPrefix(specKey, "operator.")
	switch {
	case method.Keys.values()[specKey] != nil:
		return inSeries + "spec." + specKey
	case specKey == f.axisKey:
		return "axis.values"
	case short == "method":
		return inSeries + "methods"
	case short == "kind", short == "m" && series.m != nil, short == "p" && series.p != nil:
		return inSeries + short
	case short == "shape", short == "rank", short == "ensemble", short == "m", short == "p":
		return fmt.Sprintf("panels[%d].%s", c.panel, short)
	}
	return "spec." + specKey
}
