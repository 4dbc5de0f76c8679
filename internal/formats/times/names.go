package times

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Part is what a column's name says of its place in a time.
type Part int

// The parts from Year to Second are in the order in which they make a date.
const (
	NoPart Part = iota
	Year
	Quarter
	Month
	DayOfYear
	DayOfMonth
	Hour
	Minute
	Second
	// Whole is a time by itself, and Derived one that only describes a date, as a weekday does.
	Whole
	Derived
)

var partNames = [...]string{
	Year:       "year years yr yy yyyy jahr année annee año ano anno",
	Quarter:    "quarter qtr",
	Month:      "month months mon mo mnth monat mois mes",
	DayOfYear:  "doy dayofyear yday",
	DayOfMonth: "day days dd dy tag jour día dia",
	Hour:       "hour hours hr hh stunde heure hora",
	Minute:     "minute minutes mn",
	Second:     "second seconds",
	Whole:      "time date datetime timestamp timepoint timestep ts epoch period week weeks wk visit wave step datum zeit fecha",
	Derived:    "weekday dayofweek dow season",
}

// PartOf takes no notice of case, or of a unit as in "Time (s)" and "time_h".
func PartOf(name string) Part {
	if name == "t" { // T is a temperature
		return Whole
	}
	if at := strings.IndexAny(name, "(["); at > 0 {
		name = name[:at]
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if slices.ContainsFunc(words, func(word string) bool { return word == "date" || word == "datetime" || word == "timestamp" }) {
		return Whole
	}
	if last := len(words) - 1; last > 0 && words[0] == "time" && isUnit(words[last]) {
		words = words[:last]
	}
	return Part(max(slices.IndexFunc(partNames[:], func(names string) bool { return strings.Contains(" "+names+" ", " "+strings.Join(words, "")+" ") }), 0))
}

func isUnit(word string) bool {
	return slices.Contains([]string{"t", "d", "h", "w", "s", "ms", "sec", "min", "utc"}, word) || PartOf(word) != NoPart
}

// Counted reads labels such as "Day 3" or "10 mg", which differ only in a number that has a unit or counts time.
// Names such as "P003" are not counted, and give nil.
func Counted(labels []string) (numbers []float64, areTimes bool) {
	var prefix, suffix string
	for i, label := range labels {
		from, to := strings.IndexFunc(label, isDigit), strings.LastIndexFunc(label, isDigit)+1
		if from < 0 {
			return nil, false
		}
		if before := label[:from]; before == "-" || strings.HasSuffix(before, " -") {
			from--
		}
		if i == 0 {
			prefix, suffix = label[:from], label[to:]
			areTimes = isUnit(strings.ToLower(strings.Trim(prefix+suffix, " _-.")))
			// Sensors and samples are S1 and S2, and wells W1.
			if areTimes = areTimes && !slices.Contains([]string{"s", "w", "h"}, strings.ToLower(strings.Trim(prefix, " _-."))); !areTimes && (prefix != "" || suffix == "") {
				return nil, false
			}
		}
		number, err := strconv.ParseFloat(strings.Replace(label[from:to], ",", ".", 1), 64)
		if err != nil || label[:from] != prefix || strings.TrimSuffix(label[to:], "s") != strings.TrimSuffix(suffix, "s") {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	if len(distinct(numbers)) < len(labels) {
		return nil, false
	}
	return numbers, areTimes
}

// OfLabels is the axis that a mode's labels give, if they are all different dates or times of day.
func OfLabels(mode int, labels []string) *Axis {
	s := Parse(labels, "")
	if s == nil || s.InDoubt || len(distinct(s.At)) < len(labels) {
		return nil
	}
	return &Axis{Mode: mode, At: s.At, Dated: s.Dated}
}
