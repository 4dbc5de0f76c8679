package workbook

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

// timeFormat tells what a number format shows of a time. It is 0 for a plain number.
type timeFormat uint8

const (
	showsDate timeFormat = 1 << iota
	showsClock
	showsElapsed
	showsFraction
)

const (
	// lastDay is the year 10000, from which Excel shows no date.
	lastDay    = 2958466
	daySeconds = 86400
)

// timeFormats gives the format of each of the workbook's styles.
func timeFormats(file *excelize.File) []timeFormat {
	if file.Styles.CellXfs == nil {
		return nil
	}
	custom := map[int]timeFormat{}
	if file.Styles.NumFmts != nil {
		for _, each := range file.Styles.NumFmts.NumFmt {
			custom[each.NumFmtID] = parseFormat(each.FormatCode)
		}
	}
	formats := make([]timeFormat, len(file.Styles.CellXfs.Xf))
	for i, style := range file.Styles.CellXfs.Xf {
		if style.NumFmtID == nil {
			continue
		}
		var isCustom bool
		if formats[i], isCustom = custom[*style.NumFmtID]; !isCustom {
			formats[i] = builtInFormat(*style.NumFmtID)
		}
	}
	return formats
}

// builtInFormat follows section 18.8.30 of ECMA-376, part 1.
func builtInFormat(id int) timeFormat {
	switch {
	case id == 22:
		return showsDate | showsClock
	case id == 46:
		return showsElapsed
	case id == 47:
		return showsClock | showsFraction
	case 18 <= id && id <= 21, 32 <= id && id <= 35, id == 45:
		return showsClock
	case 14 <= id && id <= 17, 27 <= id && id <= 36, 50 <= id && id <= 58, 71 <= id && id <= 81:
		return showsDate
	}
	return 0
}

func parseFormat(code string) (format timeFormat) {
	const longest = 1 << 10
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code[:min(len(code), longest)])
	if len(sections) == 0 {
		return 0
	}
	for _, token := range sections[0].Items {
		switch {
		case token.TType == nfp.TokenTypeElapsedDateTimes:
			format |= showsElapsed
		case token.TType == nfp.TokenTypeZeroPlaceHolder && format != 0:
			format |= showsFraction
		case token.TType != nfp.TokenTypeDateTimes:
		case strings.ContainsAny(token.TValue, "hHsS"):
			format |= showsClock
		case strings.ContainsAny(token.TValue, "yYdD") || len(token.TValue) == 3 || len(token.TValue) == 4:
			format |= showsDate
		}
	}
	return format
}

// epoch is day 0. Before March 1900 it is a day later, since Excel counts a 29 February in that year.
func epoch(days float64, from1904 bool) time.Time {
	switch {
	case from1904:
		return time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case days < 60:
		return time.Date(1899, 12, 31, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
}

// show rounds as Excel does, but writes the year first, so that day and month cannot be mistaken.
func (f timeFormat) show(days float64, from1904 bool) string {
	seconds, fraction := int64(math.Round(days*daySeconds)), ""
	if f&showsFraction != 0 {
		milliseconds := int64(math.Round(days * daySeconds * 1000))
		seconds, fraction = milliseconds/1000, fmt.Sprintf(".%03d", milliseconds%1000)
	}
	// A clock that passes midnight goes on counting, unless the number is plainly a date.
	const yearDays = 366
	if f&showsElapsed != 0 || f&showsDate == 0 && days < yearDays || days < 1 && !from1904 {
		return fmt.Sprintf("%02d:%02d:%02d%s", seconds/3600, seconds/60%60, seconds%60, fraction)
	}
	when := time.Unix(epoch(days, from1904).Unix()+seconds, 0).UTC()
	if f&showsClock == 0 && seconds%daySeconds == 0 {
		return when.Format(time.DateOnly)
	}
	return when.Format(time.DateTime) + fraction
}

// parseTime is the inverse of show.
func parseTime(text string, from1904 bool) (days float64, ok bool) {
	for _, layout := range []string{time.DateTime, time.DateOnly} {
		if when, err := time.Parse(layout, text); err == nil {
			days = float64(when.UnixMilli()-epoch(0, from1904).UnixMilli()) / (1000 * daySeconds)
			return float64(when.UnixMilli()-epoch(days, from1904).UnixMilli()) / (1000 * daySeconds), true
		}
	}
	var hours, minutes, seconds float64
	_, err := fmt.Sscanf(text, "%f:%f:%f", &hours, &minutes, &seconds)
	return (3600*hours + 60*minutes + seconds) / daySeconds, err == nil
}
