package times

import (
	"slices"
	"strings"
	"time"
	"unicode"
)

// The orders in which a date such as 01/02/03 may be meant.
const (
	DayFirst   = "day-first"
	MonthFirst = "month-first"
	yearFirst  = "year-first"
)

// dateFields gives the fields of a date by its pattern: Y is four digits, n one or two, and M a month's name.
var dateFields = map[string]string{
	"Ynn": "2006 1 2", "YMn": "2006 M 2", "MnY": "M 2 2006", "nMY": "2 M 2006", "Mnn": "M 2 06", "nMn": "2 M 06",
	"Yn": "2006 1", "nY": "1 2006", "YM": "2006 M", "MY": "M 2006", "M": "M",
	"nnY" + DayFirst: "2 1 2006", "nnY" + MonthFirst: "1 2 2006",
	"nnn" + DayFirst: "2 1 06", "nnn" + MonthFirst: "1 2 06", "nnn" + yearFirst: "06 1 2",
	"Mn" + MonthFirst: "M 2", "Mn" + DayFirst: "M 06", "nM" + DayFirst: "2 M", "nM" + yearFirst: "06 M",
}

// layoutOf names the fields of a date for package time, which then parses and checks it. It is "" for no date.
func layoutOf(label, order string, padded bool) string {
	const longest = 48
	if len(label) > longest {
		return ""
	}
	parts := tokens(label)
	pattern, fields, at := "", []int(nil), 0
	for ; at < len(parts) && len(pattern) < 3 && (at+1 == len(parts) || parts[at+1] != ":" || len(parts[at]) > 2); at++ {
		switch part := parts[at]; {
		case isDigits(part) && len(part) >= 8 && len(part) <= 14 && len(part)%2 == 0 && pattern == "":
			parts[at] = "20060102150405"[:len(part)]
			return withClock(parts, at+1)
		case isDigits(part) && len(part) == 4:
			pattern, fields = pattern+"Y", append(fields, at)
		case isDigits(part) && len(part) <= 2:
			pattern, fields = pattern+"n", append(fields, at)
		case nameLayout(part, "Jan", "January") != "":
			pattern, fields = pattern+"M", append(fields, at)
		case nameLayout(part, "Mon", "Monday") != "":
			parts[at] = nameLayout(part, "Mon", "Monday")
		case strings.Trim(part, " -/.,年月") != "" && part != "M" || at == 0:
			if part != "日" {
				return ""
			}
		}
	}
	names, ok := dateFields[pattern]
	if !ok {
		if names, ok = dateFields[pattern+order]; !ok {
			return ""
		}
	}
	for i, name := range strings.Fields(names) {
		if name == "M" {
			name = nameLayout(parts[fields[i]], "Jan", "January")
		} else if padded && len(name) == 1 {
			name = "0" + name
		}
		parts[fields[i]] = name
	}
	return withClock(parts, at)
}

// withClock names the parts from one on as a time of day and its zone.
func withClock(parts []string, from int) string {
	// A file's name has 18-05-00, where the last part is no zone.
	fields, dashed := []string{"15", "04", "05"}, false
	if slices.ContainsFunc(parts[from:], isHalfOfDay) {
		fields[0] = "3"
	}
	for at := from; at < len(parts); at++ {
		switch part := parts[at]; {
		case len(fields) < 2 && !dashed && (strings.HasSuffix(part, "+") || strings.HasSuffix(part, "-") || part == "Z"):
			zone := map[int]string{0: "Z07:00", 2: "-07", 4: "-0700", 5: "-07:00"}[len(strings.Join(parts[at+1:], ""))]
			return strings.Join(parts[:at], "") + part[:len(part)-1] + zone
		case isDigits(part) && len(fields) == 0:
			parts[at] = strings.Repeat("9", len(part))
		case isDigits(part):
			count := min((len(part)+1)/2, len(fields))
			parts[at], fields = strings.Join(fields[:count], ""), fields[count:]
		case isHalfOfDay(part):
			parts[at] = map[bool]string{true: "PM", false: "pm"}[part == strings.ToUpper(part)]
		case len(part) >= 3 && isLetter(rune(part[0])):
			parts[at] = "MST"
		case part == "-" && len(fields) < 3:
			dashed = true
		case strings.Trim(part, " T:.,_-日") != "":
			return ""
		}
	}
	return strings.Join(parts, "")
}

func isHalfOfDay(part string) bool {
	return strings.EqualFold(part, "am") || strings.EqualFold(part, "pm")
}

// nameLayout tells which of two layouts reads a word, if either does.
func nameLayout(word, short, long string) string {
	if len(word) < len(short) || !isLetter(rune(word[0])) {
		return ""
	}
	if len(word) == len(short) {
		long = short
	}
	if _, err := time.Parse(long, word); err != nil {
		return ""
	}
	return long
}

func isLetter(r rune) bool { return r < unicode.MaxASCII && unicode.IsLetter(r) }

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func isDigits(part string) bool { return part != "" && strings.TrimLeftFunc(part, isDigit) == "" }

// tokens splits a label into runs of digits, of letters and of anything else.
func tokens(label string) (parts []string) {
	start, previous := 0, rune(0)
	for at, r := range label {
		if at > 0 && (isDigit(r) != isDigit(previous) || isLetter(r) != isLetter(previous)) {
			parts, start = append(parts, label[start:at]), at
		}
		previous = r
	}
	return append(parts, label[start:])
}
