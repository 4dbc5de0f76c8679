package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/times"
)

// parseTimes is nil for labels that are no dates or times of day. Numbers such as 20240301 or 03.2024 can be dates too.
func (r *reader) parseTimes(labels []string, name string, areNumbers bool) *times.Series {
	if len(labels) == 0 {
		return nil
	}
	if part := times.PartOf(name); areNumbers {
		return times.ParseNumbers(labels, part == times.Whole || part == times.Month || part == times.DayOfMonth)
	}
	series := times.Parse(labels, r.options.Dates)
	// A few labels such as "baseline" among dates are all meant, and so is that of a row which the user keeps.
	const few = 12
	if series != nil && slices.ContainsFunc(series.At, math.IsNaN) && (len(labels) < few && len(r.rows) > 2*len(labels) || len(r.options.Keep) > 0) {
		return nil
	}
	return series
}

// partOf tells what a column adds to a time that several give. A column of dates is Whole, and one of times of day Second.
func (r *reader) partOf(column int) (times.Part, error) {
	part := times.PartOf(r.name(column))
	// Dates, times of day and months are spelled so from the first on.
	if p := &r.profiles[column]; p.isText() && !slices.ContainsFunc(p.firstWords, times.Is) && part != times.Quarter {
		return times.NoPart, nil
	} else if p.isText() || part == times.Whole {
		m, err := r.modeOf(column)
		switch {
		case err != nil:
			return 0, err
		case m.isDated():
			return times.Whole, nil
		case m.series != nil && strings.ContainsAny(m.labels[0], ":."):
			return times.Second, nil
		case m.series != nil && !strings.ContainsAny(m.labels[0], "0123456789"):
			return times.Month, nil
		case part != times.Quarter:
			return times.NoPart, nil
		}
	}
	// "MM" and "min" mean what their place says.
	if column > 0 && isOneOf(r.name(column), "mm", "min") {
		return map[times.Part]times.Part{times.Year: times.Month, times.Hour: times.Minute}[times.PartOf(r.name(column-1))], nil
	}
	return part, nil
}

// timeColumns finds columns that give a time together: a date and the time of day, or a year, a month and so on.
func (r *reader) timeColumns(among []int) (columns []int, err error) {
	found := map[times.Part]int{}
	for _, column := range slices.Backward(among) {
		part, err := r.partOf(column)
		if err != nil {
			return nil, err
		}
		found[part] = column
	}
	has := func(part times.Part) bool { _, ok := found[part]; return ok }
	var parts []times.Part
	switch {
	case has(times.Whole):
		date, _ := r.modeOf(found[times.Whole])
		if slices.ContainsFunc(date.at, func(at float64) bool { return math.Mod(at-date.at[0], times.Day) != 0 }) {
			return nil, nil
		}
		parts = []times.Part{times.Whole}
	case has(times.Month) && has(times.DayOfMonth):
		parts = []times.Part{times.Year, times.Month, times.DayOfMonth}
	case !has(times.Year):
		return nil, nil
	case has(times.DayOfYear):
		parts = []times.Part{times.Year, times.DayOfYear}
	case has(times.Month):
		return []int{found[times.Year], found[times.Month]}, nil
	case has(times.Quarter):
		return []int{found[times.Year], found[times.Quarter]}, nil
	default:
		return nil, nil
	}
	if has(times.Second) && r.profiles[found[times.Second]].isText() {
		parts = append(parts, times.Second)
	} else if has(times.Hour) {
		parts = append(parts, times.Hour, times.Minute, times.Second)
	}
	for _, part := range parts {
		if has(part) {
			columns = append(columns, found[part])
		}
	}
	if len(columns) < 2 {
		return nil, nil
	}
	return columns, nil
}

// timePart is one of the columns that give a time together, with the number that each of its labels adds.
type timePart struct {
	*mode
	part    times.Part
	numbers []float64
}

// timeParts takes columns whose names say nothing as year, month, day and so on, in the order given.
func (r *reader) timeParts(columns []int) (parts []timePart, err error) {
	next := map[times.Part]times.Part{
		times.NoPart: times.Year, times.Year: times.Month, times.Month: times.DayOfMonth,
		times.Whole: times.Hour, times.DayOfYear: times.Hour, times.DayOfMonth: times.Hour, times.Hour: times.Minute, times.Minute: times.Second,
	}
	previous := times.NoPart
	for _, column := range columns {
		var p timePart
		if p.mode, err = r.modeOf(column); err != nil {
			return nil, err
		}
		if p.part, err = r.partOf(column); err != nil {
			return nil, err
		}
		if p.part == times.NoPart || p.part == times.Derived {
			p.part = next[previous]
		}
		for i, label := range p.labels {
			value, ok := number(strings.TrimLeft(label, "Qq"))
			switch {
			case p.series != nil && p.part == times.Month:
				value = float64(p.series.Time(p.at[i]).Month())
			case p.series != nil && p.part == times.Second:
				value, _ = times.Clock(label)
			case p.series != nil:
				value = p.at[i]
			case !ok:
				value = math.NaN()
			}
			p.numbers = append(p.numbers, value)
		}
		parts, previous = append(parts, p), p.part
	}
	return parts, nil
}

// joinedTime gives no label to a row whose parts make no real time, such as 30 February.
func (r *reader) joinedTime(columns []int) (*mode, error) {
	parts, err := r.timeParts(columns)
	const rowBytes = 60
	if err = cmp.Or(err, r.session.Reserve(rowBytes*float64(len(r.rows)), "the times of the rows")); err != nil {
		return nil, err
	}
	series := &times.Series{At: make([]float64, len(r.rows))}
	for _, p := range parts {
		if p.part == times.Whole {
			series.Order, series.InDoubt = p.series.Order, p.series.InDoubt
		}
		series.Dated = series.Dated || p.part == times.Whole || p.part == times.Year
	}
	for i := range r.rows {
		series.At[i] = timeOfParts(parts, i)
	}
	m := &mode{series: series, parts: parts, indices: slices.Repeat([]int32{-1}, len(r.rows)), lacking: len(r.rows)}
	for _, i := range times.Sequence(series.At) {
		if at := series.At[i]; !math.IsNaN(at) {
			if m.size() == 0 || at != m.at[m.size()-1] {
				m.at, m.labels = append(m.at, at), append(m.labels, "")
			}
			m.indices[i], m.lacking = int32(m.size()-1), m.lacking-1
		}
	}
	series.Layout = time.DateOnly
	if slices.ContainsFunc(m.at, func(at float64) bool { return math.Mod(at, times.Day) != 0 }) {
		series.Layout = "2006-01-02 15:04:05.999"
	}
	if !series.Dated {
		series.Layout = strings.Replace(series.Layout, "2006-01-02", "Jan 2", 1)
	}
	for i, at := range m.at {
		m.labels[i] = series.Format(at)
	}
	return m, nil
}

func timeOfParts(parts []timePart, row int) float64 {
	// A leap year stands in where none is given.
	of := [times.Derived]float64{times.Year: 2000, times.Month: 1, times.DayOfMonth: 1, times.DayOfYear: 1, times.Whole: math.NaN()}
	for _, p := range parts {
		if p.indices[row] < 0 || math.IsNaN(p.numbers[p.indices[row]]) {
			return math.NaN()
		}
		if of[p.part] = p.numbers[p.indices[row]]; p.part == times.Quarter {
			of[times.Month] = 3*of[p.part] - 2
		}
	}
	// Weather services write 13:30 as the hour 1330.
	if hour := of[times.Hour]; hour >= 100 {
		of[times.Hour], of[times.Minute] = math.Floor(hour/100), math.Mod(hour, 100)
	}
	at := of[times.Whole]
	if math.IsNaN(at) {
		if year := of[times.Year]; year < 100 {
			of[times.Year] = 1969 + math.Mod(year+31, 100) // as package time reads two digits
		}
		date := time.Date(int(of[times.Year]), time.Month(of[times.Month]), int(of[times.DayOfMonth]), 0, 0, 0, 0, time.UTC)
		if float64(date.Year()) != of[times.Year] || float64(date.Month()) != of[times.Month] || float64(date.Day()) != of[times.DayOfMonth] {
			return math.NaN()
		}
		at = float64(date.Unix()) + times.Day*(of[times.DayOfYear]-1)
	}
	if at += 3600*of[times.Hour] + 60*of[times.Minute] + of[times.Second]; math.Abs(at) > 1e12 {
		return math.NaN()
	}
	return at
}

// spellTime writes the cells of a time that no row has.
func (m *mode) spellTime(at float64, cells []string) {
	if m.parts == nil {
		cells[m.columns[0]] = m.series.Format(at)
		return
	}
	// Hours that run from 1 to 24 end the day before.
	day := math.Floor(at/times.Day) * times.Day
	if at == day && slices.ContainsFunc(m.parts, func(p timePart) bool {
		return p.part == times.Hour && slices.Contains(p.numbers, 24) || p.part == times.Second && slices.Contains(p.numbers, times.Day)
	}) {
		day -= times.Day
	}
	date, seconds := m.series.Time(day), at-day
	for _, p := range m.parts {
		value := map[times.Part]float64{
			times.Whole: day, times.Year: float64(date.Year()), times.Quarter: float64((date.Month() + 2) / 3), times.Month: float64(date.Month()),
			times.DayOfYear: float64(date.YearDay()), times.DayOfMonth: float64(date.Day()),
			times.Hour: math.Floor(seconds / 3600), times.Minute: math.Floor(seconds / 60), times.Second: seconds,
		}[p.part]
		if p.part == times.Year && slices.Max(p.numbers) < 100 {
			value = math.Mod(value, 100)
		}
		if p.part == times.Hour && slices.Max(p.numbers) >= 100 {
			value, seconds = 100*value+math.Mod(seconds, 3600)/60, 3600*value
		} else if p.part == times.Hour {
			seconds -= 3600 * value
		} else if p.part == times.Minute {
			seconds -= 60 * value
		}
		cell := array.NumberText(value)
		if known := slices.Index(p.numbers, value); known >= 0 {
			cell = p.labels[known]
		} else if p.part == times.Whole {
			cell = p.series.Format(day)
		} else if p.series != nil {
			cell = m.series.Time(at).Format(layoutLike(p.labels[0]))
		}
		cells[p.columns[0]] = cell
	}
}

// layoutLike writes a month or a time of day as another is written.
func layoutLike(label string) string {
	switch {
	case strings.Count(label, ".") == 2:
		return "15.04.05"
	case strings.Count(label, ":") == 2:
		return time.TimeOnly
	case strings.Contains(label, ":"):
		return "15:04"
	case len(label) > len("Jan"):
		return "January"
	}
	return "Jan"
}

// addAbsentTimes gives a regular series the times that it lacks, and returns them.
func (m *mode) addAbsentTimes() (absent []float64) {
	if absent = m.series.Absent(); absent == nil {
		return nil
	}
	all := &mode{labels: slices.Clone(m.labels), indices: m.indices}
	for _, at := range absent {
		all.labels = append(all.labels, m.series.Format(at))
	}
	all = all.sortedBy(slices.Concat(m.at, absent))
	m.labels, m.at, m.indices = all.labels, all.at, all.indices
	return absent
}

// areYears reports whether labels are whole numbers that could hardly be anything else.
func areYears(labels []string) bool {
	return !slices.ContainsFunc(labels, func(label string) bool {
		year, err := strconv.Atoi(label)
		return err != nil || year < 1800 || year > 2100
	})
}
