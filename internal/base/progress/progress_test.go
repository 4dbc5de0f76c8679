package progress

import (
	"slices"
	"testing"
)

func TestNestedPartsShareOneStage(t *testing.T) {
	var seen []float64
	defer Watch(func(stage Stage, done float64) {
		if stage != Drawing {
			t.Errorf("stage %q", stage)
		}
		seen = append(seen, done)
	})()
	Advance(0.3)
	stage := Begin(Drawing)
	half := Part(0.5, 1)
	again := Begin(Drawing)
	step := Step(1, 4)
	Advance(0.5)
	Pulse()
	step.End()
	again.End()
	half.End()
	stage.End()
	Advance(0.3)
	if want := []float64{0, 0.5, 0.6875, 0.6875, 0.75, 1, 1, 1}; !slices.Equal(seen, want) {
		t.Errorf("reported %v, want %v", seen, want)
	}
}
