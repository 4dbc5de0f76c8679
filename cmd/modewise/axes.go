package main

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/pkg/tensorio"
)

// applyAxes lays over the data what a JSON file says of their modes. Its keys are those of a tensor in the JS API.
func (c console) applyAxes(path string, data *tensorio.Data) error {
	if path == "" {
		return nil
	}
	text, err := c.read(path, limits.MaxFileBytes)
	if err != nil {
		return err
	}
	axes := struct {
		Modes     *[]string       `json:"modes"`
		Labels    *[][]string     `json:"labels"`
		ValueName *string         `json:"valueName"`
		Time      **tensorio.Time `json:"time"`
		Variables **int           `json:"variables"`
	}{&data.Modes, &data.Labels, &data.ValueName, &data.Time, &data.Variables}
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\uFEFF"))))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&axes); err != nil {
		return fmt.Errorf(`%s must be a JSON object with any of "modes", "labels", "valueName", "time" and "variables": %w`, nameOf(path), err)
	}
	return nil
}
