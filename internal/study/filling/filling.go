// Package filling is the one path from a file's data to its filled file, which the command and the JS API share.
package filling

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/fill"
	"github.com/modewise/modewise/pkg/tensorio"
)

// Settings are what a user may choose, by the names of the JS API.
type Settings struct {
	Variables Mode `json:"variables"`
	TimeMode  Mode `json:"timeMode"`
	fill.Bounds
	BoundsOf map[string]fill.Bounds `json:"bounds"`
	MaxGap   int                    `json:"maxGap"`
	Seed     uint64                 `json:"seed"`
}

// Mode is a mode's name, its number from 0, or "none". If it is empty, the data decide.
type Mode string

const none Mode = "none"

// UnmarshalJSON takes a number as well as a string.
func (m *Mode) UnmarshalJSON(text []byte) error {
	if json.Unmarshal(text, (*string)(m)) != nil {
		*m = Mode(text)
	}
	return nil
}

func (m Mode) find(data *tensorio.Data, option string) (int, error) {
	order, names := len(data.Tensor.Shape), array.Names{Modes: data.Modes}
	if mode, err := strconv.Atoi(string(m)); err == nil && mode >= 0 && mode < order {
		return mode, nil
	}
	if mode := slices.Index(data.Modes, string(m)); mode >= 0 {
		return mode, nil
	}
	var choices []string
	for mode, size := range data.Tensor.Shape {
		choice := strconv.Itoa(mode) + " (of size " + strconv.Itoa(size) + ")"
		if data.Modes != nil {
			choice = strconv.Itoa(mode) + " (" + array.Quote(names.Mode(mode)) + ")"
		}
		choices = append(choices, choice)
	}
	return 0, fault.Errorf("bad-option", fault.Details{"option": option},
		"the data have no mode %s: give a mode's name or its number from 0, which here is %s, or none", array.Quote(string(m)), strings.Join(choices, ", "))
}

// Fill fills the data's gaps. What the settings leave open is taken from what the file said, and else found.
func Fill(ctx context.Context, data *tensorio.Data, settings Settings, budget int64, onProgress func(fill.Progress)) (*fill.Result, error) {
	if data.Tensor == nil {
		return nil, fault.Errorf("no-tensor", nil, "only a tensor has gaps to fill, and a measurement bundle is none: solve it instead")
	}
	if err := (array.Names{Modes: data.Modes, Labels: data.Labels}).Check(data.Tensor.Shape); err != nil {
		return nil, err
	}
	options := fill.Options{
		Labels: data.Labels, Name: data.ValueName, Leave: data.Excluded, Bounds: settings.Bounds, BoundsOf: settings.BoundsOf,
		MaxGap: settings.MaxGap, Seed: settings.Seed, Budget: budget, OnProgress: onProgress,
	}
	if data.Picture && options.Max == nil {
		options.Max = new(1.0)
	}
	var err error
	if options.Time, err = timeOf(data, settings.TimeMode); err != nil {
		return nil, err
	}
	if options.Variables, err = variablesOf(data, settings.Variables); err != nil {
		return nil, err
	}
	if settings.Variables == "" && options.Time != nil && data.Variables != nil && *data.Variables == options.Time.Mode {
		options.Variables = nil
	}
	result, err := fill.Gaps(ctx, data.Tensor, options)
	if err != nil {
		return nil, err
	}
	return result, checkBounded(settings, result.Report)
}

// checkBounded refuses bounds that named no variable. Only the report tells what the variables are.
func checkBounded(settings Settings, report fill.Report) error {
	for _, name := range slices.Sorted(maps.Keys(settings.BoundsOf)) {
		if !slices.ContainsFunc(report.Variables, func(v fill.Variable) bool { return v.Name == name }) {
			return fault.Errorf("bad-option", fault.Details{"option": "bounds"},
				"there are bounds for %s, but no such variable: give a name such as %s, or say which mode holds the variables",
				array.Quote(name), array.Quote(report.Variables[0].Name))
		}
	}
	return nil
}

func timeOf(data *tensorio.Data, chosen Mode) (*fill.Time, error) {
	data.FindTime()
	switch chosen {
	case "":
		return (*fill.Time)(data.Time), nil
	case none:
		return nil, nil
	}
	mode, err := chosen.find(data, "timeMode")
	if data.Time != nil && data.Time.Mode == mode {
		return (*fill.Time)(data.Time), err
	}
	return &fill.Time{Mode: mode}, err
}

func variablesOf(data *tensorio.Data, chosen Mode) (*int, error) {
	switch {
	case chosen == none, chosen == "" && data.Picture:
		return new(fill.OneUnit), nil
	case chosen == "":
		return data.Variables, nil
	}
	mode, err := chosen.find(data, "variables")
	return &mode, err
}
