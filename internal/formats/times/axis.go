// Package times reads labels as times, and finds the times that a regular series lacks.
package times

// Axis is a mode whose indices are times.
type Axis struct {
	// Mode counts from 0.
	Mode int `json:"mode"`
	// At gives the time of each index. If nil, they are evenly spaced.
	At []float64 `json:"at"`
	// Dated tells that At counts seconds, so that days, weeks and years have a meaning.
	Dated bool `json:"dated"`
}
