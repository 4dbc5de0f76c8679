package times

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Day is in seconds.
const Day = 86400

// Series is labels that were read as times.
type Series struct {
	// At has the seconds of each label, or NaN for one that is no time.
	At []float64
	// Dated is false for times of day, and for dates with no year.
	Dated bool
	// Order is how a date such as 01/02/2024 was read, if the labels could all be read the other way too.
	// InDoubt tells that the other way is as regular, and would put them in another sequence.
	Order   string
	InDoubt bool

	// Layout is as package time has it, and writes a time as the labels do. Quarters have none.
	Layout string

	failed int
	zone   *time.Location
	// perSecond is set where the labels count seconds, or parts of one, since 1970.
	perSecond float64
}

// Is reports whether a label can be read as a date or a time of day.
func Is(label string) bool {
	if _, ok := Clock(label); ok {
		return true
	}
	return slices.ContainsFunc([]string{DayFirst, MonthFirst, yearFirst}, func(order string) bool {
		_, ok := (&parser{order: order}).parse(label)
		return ok
	})
}

// Parse reads labels as times, and is nil unless nearly all are. With no order, it takes the most regular reading.
func Parse(labels []string, order string) *Series {
	if s := parseClocks(labels); s != nil {
		return s
	}
	var readings []*Series
	for _, tried := range []string{DayFirst, MonthFirst, yearFirst} {
		s, ordered := parseDates(labels, tried)
		if s != nil && !ordered {
			s.Order = ""
			return s
		}
		if s != nil && (order == "" || order == tried) {
			readings = append(readings, s)
		}
	}
	if len(readings) == 0 {
		return nil
	}
	fewest := slices.MinFunc(readings, func(a, b *Series) int { return a.failed - b.failed }).failed
	readings = slices.DeleteFunc(readings, func(s *Series) bool { return s.failed > fewest })
	// Nobody puts the month first between points.
	if len(readings) > 1 && strings.Count(readings[0].Layout, ".") >= 2 {
		readings = readings[:1]
	}
	if len(readings) == 1 {
		readings[0].Order = ""
		return readings[0]
	}
	roughness := map[*Series]float64{}
	for _, s := range readings {
		roughness[s] = unevenness(s.At)
	}
	const clearly = 1.5
	least := roughness[slices.MinFunc(readings, func(a, b *Series) int { return cmp.Compare(roughness[a], roughness[b]) })]
	readings = slices.DeleteFunc(readings, func(s *Series) bool { return roughness[s] > clearly*least })
	// Of readings that are as regular, days in a row are likelier than the same day of each month.
	best := slices.MinFunc(readings, func(a, b *Series) int { return cmp.Compare(extent(a.At), extent(b.At)) })
	best.InDoubt = best.Order != yearFirst && slices.ContainsFunc(readings, func(s *Series) bool {
		return s.Order != yearFirst && !slices.Equal(Sequence(s.At), Sequence(best.At))
	})
	return best
}

// ParseNumbers reads numbers that are all dates, such as 20240301 or 03.2024, and is otherwise nil.
// 202403 and seconds since 1970 pass only in a column that is named as a time.
func ParseNumbers(labels []string, named bool) *Series {
	layouts := []string{"01.2006", "20060102", "2006010215", "200601021504", "20060102150405"}
	if named {
		layouts = append(layouts, "200601")
	}
	for _, layout := range layouts {
		s := parseAll(labels, func(label string) (float64, bool) {
			t, err := time.Parse(layout, label)
			return float64(t.Unix()), err == nil && t.Year() >= 1800 && t.Year() <= 2100
		})
		if s != nil && s.failed == 0 {
			s.Dated, s.Layout = true, layout
			return s
		}
	}
	for _, perSecond := range []float64{1, 1e3} {
		s := parseAll(labels, func(label string) (float64, bool) {
			count, err := strconv.ParseFloat(label, 64)
			return count / perSecond, err == nil && named && count >= 5e8*perSecond && count <= 4e9*perSecond
		})
		if s != nil && s.failed == 0 {
			s.Dated, s.perSecond = true, perSecond
			return s
		}
	}
	return nil
}

// Sequence lists the indices of times from the earliest on.
func Sequence(at []float64) []int {
	order := make([]int, len(at))
	for i := range order {
		order[i] = i
	}
	if !slices.IsSorted(at) {
		slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(at[i], at[j]), i-j) })
	}
	return order
}

// unevenness is the distance that the times travel as they are listed, in their median step. It is 1 for a regular series.
func unevenness(at []float64) float64 {
	at = slices.DeleteFunc(slices.Clone(at), math.IsNaN)
	steps, travelled := stepsOf(distinct(at)), 0.0
	if len(steps) == 0 {
		return 1
	}
	for _, step := range stepsOf(at) {
		travelled += math.Abs(step)
	}
	return travelled / steps[(len(steps)-1)/2] / float64(len(steps))
}

func extent(at []float64) float64 {
	sorted := distinct(at)
	return sorted[len(sorted)-1] - sorted[0]
}

// parseAll gives up once more than a tenth of the labels, and more than a few, are no times.
func parseAll(labels []string, parse func(string) (float64, bool)) *Series {
	const fewStrays, firstLabels = 2, 50
	s := &Series{}
	for i, label := range labels {
		at, ok := parse(label)
		if !ok {
			at = math.NaN()
			if s.failed++; s.failed > max(fewStrays, len(labels)/10) || s.failed == i+1 && i == firstLabels {
				return nil
			}
		}
		s.At = append(s.At, at)
	}
	if 2*s.failed >= len(labels) {
		return nil
	}
	return s
}

func parseClocks(labels []string) *Series {
	s := parseAll(labels, Clock)
	if s != nil {
		unwrap(s.At, Day)
	}
	return s
}

// parseDates also reports whether the order had any part in the reading.
func parseDates(labels []string, order string) (_ *Series, ordered bool) {
	p, padded, first := &parser{order: order}, true, ""
	// Daily values with their zone keep the hour when the clocks change, and so are regular only by the wall clock.
	var offsets []int
	sameHour, start := true, time.Time{}
	s := parseAll(labels, func(label string) (float64, bool) {
		t, ok := p.parse(label)
		_, offset := t.Zone()
		if offsets = append(offsets, offset); ok && first == "" {
			first, start = label, t
		}
		sameHour = sameHour && (!ok || t.Hour() == start.Hour())
		padded = padded && (!ok || len(label) >= len(first))
		return float64(t.Unix()) + float64(t.Nanosecond())/1e9, ok
	})
	if s == nil {
		return nil, true
	}
	s.Dated, s.Order, s.zone = start.Year() != 0, order, start.Location()
	if s.Layout = layoutOf(first, order, true); !padded || start.Format(s.Layout) != first {
		s.Layout = layoutOf(first, order, false)
	}
	if _, offset := start.Zone(); sameHour {
		for i := range s.At {
			s.At[i] += float64(offsets[i] - offset)
		}
	}
	if !s.Dated {
		unwrap(s.At, 366*Day)
	}
	return s, p.ordered
}

// unwrap lets times that rise but for one step back, as hours do at midnight, go on into the next period.
func unwrap(at []float64, period float64) {
	turn := 1
	for turn < len(at) && at[turn] > at[turn-1] {
		turn++
	}
	if turn < len(at) && slices.IsSorted(at[turn:]) && at[len(at)-1] < at[0] {
		for i := range at[turn:] {
			at[turn+i] += period
		}
	}
}

// parser keeps the layout of the last date, which mostly suits the next.
type parser struct {
	order, layout string
	ordered       bool
}

func (p *parser) parse(label string) (time.Time, bool) {
	if t, err := time.Parse(p.layout, label); err == nil && label != "" {
		return t, true
	}
	if t, ok := parseQuarter(label); ok {
		return t, true
	}
	if start, _, isStretch := strings.Cut(label, " - "); isStretch && len(start) >= len(time.DateOnly) {
		if t, ok := p.parse(start); ok {
			return t, true
		}
	}
	if before, after, ends := strings.Cut(label, " 24:00"); ends {
		t, ok := p.parse(before + " 00:00" + after)
		return t.AddDate(0, 0, 1), ok
	}
	layout := layoutOf(label, p.order, false)
	if layout == "" {
		return time.Time{}, false
	}
	p.ordered = p.ordered || layout != layoutOf(label, "", false)
	t, err := time.Parse(layout, label)
	if err != nil || t.Year() != 0 && (t.Year() < 1000 || t.Year() > 2500) {
		return t, false
	}
	p.layout = layout
	return t, true
}

// parseQuarter reads 1974Q1, 1974-Q1 and Q1 1974.
func parseQuarter(label string) (time.Time, bool) {
	before, after, found := strings.Cut(strings.ToUpper(label), "Q")
	if !found || after == "" || after[0] < '1' || after[0] > '4' {
		return time.Time{}, false
	}
	year, err := time.Parse("2006", strings.Trim(before+after[1:], " -/:"))
	return year.AddDate(0, 3*int(after[0]-'1'), 0), err == nil
}

// Clock reads a time of day, or one that has elapsed such as 36:00:00, as seconds.
func Clock(label string) (float64, bool) {
	if label == "" || !isDigit(rune(label[0])) {
		return 0, false
	}
	if len(label) == len("18.00.00") && strings.HasSuffix(label, ".00") {
		label = strings.ReplaceAll(label, ".", ":")
	}
	hours, rest, found := strings.Cut(strings.ToUpper(label), ":")
	if !found || !isDigits(hours) {
		return 0, false
	}
	whole, _ := strconv.ParseFloat(hours, 64)
	if strings.HasSuffix(rest, "M") {
		if whole = math.Mod(whole, 12); strings.HasSuffix(rest, "PM") {
			whole += 12
		}
		rest = strings.TrimRight(rest, "APM ")
	}
	t, err := time.Parse("04:05"[:min(len(rest), len("04:05"))], rest)
	return 3600*whole + float64(60*t.Minute()+t.Second()) + float64(t.Nanosecond())/1e9, err == nil && len(rest) >= 2
}

// Time is the date of some seconds, in the zone of the labels.
func (s *Series) Time(at float64) time.Time {
	whole, fraction := math.Modf(at)
	return time.Unix(int64(whole), int64(fraction*1e9)).In(cmp.Or(s.zone, time.UTC))
}

// Format writes a time as the labels do.
func (s *Series) Format(at float64) string {
	switch t := s.Time(at); {
	case s.perSecond > 0:
		return strconv.FormatFloat(at*s.perSecond, 'f', -1, 64)
	case s.Layout == "":
		return t.Format("2006Q") + strconv.Itoa(int(t.Month()+2)/3)
	default:
		return t.Format(s.Layout)
	}
}
