// Package sweep describes experiments over many runs: the sweep file, the
// trials that it stands for, how they are run, the results format and its summary.
package sweep

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"slices"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/base/strictjson"
)

// newestVersion is that of the sweep file and of the results, which take their sweep's.
const newestVersion = 2

// The paper's protocol.
const (
	defaultTrials        = 20
	defaultTargetError   = catalogue.SuccessError
	defaultMaxIterations = catalogue.DefaultMaxIterations
)

// File is a sweep file: every series is run on every panel, at each value of the axis.
type File struct {
	Title string
	// Data names the file of the tensor that the trials measure, or is "" where they draw their own.
	Data     string
	Protocol Protocol
	// Text is the file on one line.
	Text json.RawMessage
	// Notes says what was decided for the user.
	Notes []fault.Note

	version   int
	firstSeed int64
	// axisKey and values are the axis as the file gives it.
	axisKey string
	values  []float64
	// shared holds what spec gives in the place of the panels and series.
	shared struct {
		panelPlan
		kind string
	}
	panels []panelPlan
	series []seriesPlan
	grid
}

var byteOrderMark = []byte("\uFEFF")

// Parse reads a sweep file. It checks the file's own keys and its size;
// whether each run is possible is for the planner to say.
func Parse(text []byte) (*File, error) {
	text = bytes.TrimPrefix(text, byteOrderMark)
	var file File
	if err := file.read(text); err != nil {
		if wrong, ok := errors.AsType[*strictjson.Fault](err); ok {
			return nil, refusal(wrong.Key, wrong.Message)
		}
		return nil, err
	}
	var line bytes.Buffer
	if err := json.Compact(&line, text); err != nil {
		return nil, err
	}
	file.Text = line.Bytes()
	file.layOut()
	return &file, nil
}

func (f *File) read(text []byte) error {
	o := strictjson.Open(text, "a sweep file")
	var version float64
	if o.Take("version", &version, "1 or 2") && version > newestVersion {
		return fault.Errorf(codeNewer, nil, "this sweep file has version %g, and needs a newer Modewise", version)
	}
	if o.Require(version == 1 || version == 2, "version", "1 or 2") {
		f.version = int(version)
	}
	o.Take("title", &f.Title, "text")
	trials := cmp.Or(o.Count("trials", limits.MaxSweepTrials), defaultTrials)
	f.Protocol.CurveSeconds = strictjson.OrZero(o.Positive("curveSeconds"))
	spec := json.RawMessage("{}")
	o.Take("spec", &spec, wantObject)

	var panels, series []json.RawMessage
	const wantPanels = `a list such as [{"shape": [10, 10, 10, 10], "rank": 2, "m": 50, "p": [200, 400]}]`
	const wantSeries = `a list such as [{"kind": "two-stage", "methods": ["weighted-rgd", "rgd"]}]`
	if !o.Take("panels", &panels, wantPanels) && f.version > 1 {
		panels = []json.RawMessage{json.RawMessage("{}")}
	}
	o.Require(len(panels) > 0, "panels", wantPanels)
	o.Take("series", &series, wantSeries)
	o.Require(len(series) > 0, "series", wantSeries)

	o.Within("axis", f.readAxis)
	o.Take("data", &f.Data, "the name of a data file")
	recovery := o.Choice("recovery", byTarget, byVerdict)
	f.needVersion2(o, "axis", "data", "recovery")
	if err := o.Close(); err != nil {
		return err
	}
	if err := f.readSpec(spec, recovery); err != nil {
		return err
	}
	return f.readGrid(panels, series, trials)
}

const wantObject = "a JSON object, {…}"

func (f *File) needVersion2(o *strictjson.Object, keys ...string) {
	for _, key := range keys {
		o.Require(f.version > 1 || !o.Has(key), key, `left out, unless "version" is 2`)
	}
}

func (f *File) readAxis(o *strictjson.Object) {
	const want = "a list of one or more numbers"
	f.axisKey = o.Choice("key", axisKeys()...)
	o.Require(f.axisKey != "", "key", `given: a numeric key of the spec, such as "noise"`)
	if f.axisKey == "operator.p" {
		// That is the axis of a sweep which names none, so their results can be pooled.
		f.shared.p = distinct(o.Counts("values", limits.MaxMeasurements))
		o.Require(f.shared.p != nil, "values", want)
		return
	}
	f.Protocol.Axis = f.axisKey
	var values []*float64
	o.Take("values", &values, want)
	if o.Require(len(values) > 0 && !slices.Contains(values, nil), "values", want) {
		for _, value := range values {
			// Adding 0 turns −0 into 0.
			f.values = append(f.values, *value+0)
		}
		f.values = distinct(f.values)
	}
}

// WithData returns the sweep with another name for its data.
func (f *File) WithData(name string) (*File, error) {
	if name == f.Data {
		return f, nil
	}
	return f.with("data", name)
}

// with returns the sweep with a key, such as "spec.operator.kind", set.
func (f *File) with(path string, value any) (*File, error) {
	var keys map[string]any
	if err := json.Unmarshal(f.Text, &keys); err != nil {
		return nil, err
	}
	keys["version"] = newestVersion
	put(keys, path, value)
	return Parse(mustMarshal(keys))
}

func distinct[T cmp.Ordered](values []T) []T {
	slices.Sort(values)
	return slices.Compact(values)
}
