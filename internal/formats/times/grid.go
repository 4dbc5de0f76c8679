package times

import (
	"math"
	"slices"
	"time"
)

// Regular reports whether the dates lie on a grid, and mostly at neighbouring places.
func (s *Series) Regular() bool {
	places, _ := s.places(distinct(s.At))
	return s.Dated && usualStep(places) > 0
}

// usualStep is 0 unless it divides all others.
func usualStep(places []float64) float64 {
	const fewest, usualShare = 12, 0.6
	if len(places) < fewest {
		return 0
	}
	steps := stepsOf(places)
	step, usual := steps[len(steps)/2], 0
	for _, other := range steps {
		if other == step {
			usual++
		} else if math.Mod(other, step) != 0 {
			return 0
		}
	}
	if float64(usual) < usualShare*float64(len(steps)) {
		return 0
	}
	return step
}

// Absent lists the dates that a regular series lacks. Those that it never has, such as weekends, are not absent.
func (s *Series) Absent() (absent []float64) {
	const mostGrowth = 3
	present := distinct(s.At)
	places, timeOf := s.places(present)
	step, steps := usualStep(places), float64(len(places)-1)
	if !s.Dated || step == 0 || extent(places) == step*steps || extent(places) > mostGrowth*step*steps {
		return nil
	}
	seen, length, seconds := map[[2]int]bool{}, extent(present), timeOf(places[0]+step)-present[0]
	for _, at := range present {
		for _, phase := range phases(s.Time(at), length, seconds) {
			seen[phase] = true
		}
	}
	for i := 1; i < len(places); i++ {
		for skipped := 1.0; skipped*step < places[i]-places[i-1]; skipped++ {
			at := timeOf(places[i-1] + skipped*step)
			if in := phases(s.Time(at), length, seconds); !slices.ContainsFunc(in[:], func(phase [2]int) bool { return phase[0] > 0 && !seen[phase] }) {
				absent = append(absent, at)
			}
		}
	}
	return absent
}

// phases places a time in the day, the week and the year, as far as a series of this length goes round them a few times.
func phases(t time.Time, length, step float64) (in [3][2]int) {
	const rounds = 3
	for i, phase := range [3]int{60*t.Hour() + t.Minute(), int(t.Weekday()), int(t.Month())} {
		if length >= rounds*Day*[3]float64{1, 7, 365}[i] {
			in[i] = [2]int{i + 1, phase}
		}
	}
	if step > Day {
		in[1] = [2]int{} // months begin on any weekday
	}
	return in
}

// places counts months if all dates fall on one day of theirs, or on the last, and otherwise seconds.
func (s *Series) places(present []float64) (places []float64, timeOf func(place float64) float64) {
	for _, shift := range []float64{0, Day} {
		first := s.Time(present[0] + shift)
		timeOf = func(months float64) float64 { return float64(first.AddDate(0, int(months), 0).Unix()) - shift }
		places = nil
		for _, at := range present {
			t := s.Time(at + shift)
			months := float64(12*(t.Year()-first.Year()) + int(t.Month()-first.Month()))
			if timeOf(months) != at {
				break
			}
			places = append(places, months)
		}
		if len(places) == len(present) {
			return places, timeOf
		}
	}
	return present, func(at float64) float64 { return at }
}

// distinct sorts times, and drops NaN and repeats.
func distinct(at []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(at), math.IsNaN)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

// stepsOf lists the differences of successive times, from the least.
func stepsOf(at []float64) []float64 {
	steps := make([]float64, max(len(at)-1, 0))
	for i := range steps {
		steps[i] = at[i+1] - at[i]
	}
	slices.Sort(steps)
	return steps
}
