package times_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/modewise/modewise/internal/formats/times"
)

func iso(at []float64) string {
	var all []string
	for _, seconds := range at {
		all = append(all, strings.TrimSuffix(time.Unix(int64(seconds), 0).UTC().Format(time.DateTime), " 00:00:00"))
	}
	return strings.Join(all, "|")
}

func TestSpellings(t *testing.T) {
	for want, labels := range map[string]string{
		"2024-03-14": "2024-03-14|2024/3/14|14.03.2024|14.3.24|3/14/2024|14-03-2024|14 March 2024|14-MAR-24|14MAR2024|Mar 14, 2024|Mar-14-2024|" +
			"Thu, 14 Mar 2024|2024年3月14日|20240314|2024-03-13 24:00|2024-03-14T01:00+01:00|2024-03-13 19:00:00 -0500|2024-03-14 00:00:00 UTC|" +
			"2024-03-14T00:00:00.000Z|3/14/2024 12:00 AM|14.03.2024 00:00 - 14.03.2024 01:00",
		"2024-03-14 18:05:00": "2024-03-14 18:05|14/03/2024 18.05.00|20240314T1805|20240314:1805|3/14/2024 6:05:00 pm|2024-03-14_18-05|14.03.2024, 18:05",
		"2024-04-01":          "2024-04|4/2024|April 2024|2024 Apr|2024M04|2024Q2|2024-Q2|Q2 2024",
	} {
		for label := range strings.SplitSeq(labels, "|") {
			if s := times.Parse([]string{label}, ""); s == nil || !s.Dated || iso(s.At) != want {
				t.Errorf("%s gave %v, want %s", label, s, want)
			}
		}
	}
	for label := range strings.SplitSeq("|north|P001|1.5|12-3|2024|2024-02-30|Day 3|Mayfield|10.0.0.1|3:1|a:b|12345678|2024-03-14 north", "|") {
		if times.Is(label) {
			t.Errorf("%q passed for a time", label)
		}
	}
}

func TestDayAndMonthAreSettledForAllLabels(t *testing.T) {
	for labels, want := range map[string]string{
		"01/02/2024|13/02/2024":                         "2024-02-01|2024-02-13",
		"01/02/2024|01/13/2024":                         "2024-01-02|2024-01-13",
		"11/1/2023|12/1/2023|1/1/2024|2/1/2024":         "2023-11-01|2023-12-01|2024-01-01|2024-02-01",
		"01/03/2024|02/03/2024|03/03/2024":              "2024-03-01|2024-03-02|2024-03-03",
		"01.02.2024|02.01.2024":                         "2024-02-01|2024-01-02",
		"24-01-30|24-01-31|24-02-01":                    "2024-01-30|2024-01-31|2024-02-01",
		"Nov-99|Dec-99|Jan-00":                          "1999-11-01|1999-12-01|2000-01-01",
		"2024-10-27 02:00+02:00|2024-10-27T03:00+01:00": "2024-10-27|2024-10-27 02:00:00",
	} {
		if s := times.Parse(strings.Split(labels, "|"), ""); s == nil || s.InDoubt || iso(s.At) != want {
			t.Errorf("%s gave %v, want %s", labels, s, want)
		}
	}
	doubtful := []string{"01/02/2024", "02/01/2024"}
	if !times.Parse(doubtful, "").InDoubt || iso(times.Parse(doubtful, times.MonthFirst).At) != "2024-01-02|2024-02-01" {
		t.Error("dates that read in two sequences must be in doubt until the order is given")
	}
	if got := times.Parse([]string{"23:00", "11:30 PM", "00:15:30"}, "").At; fmt.Sprint(got) != "[82800 84600 87330]" {
		t.Errorf("times across midnight gave %v", got)
	}
}

func TestAbsentTimes(t *testing.T) {
	day := func(i int) time.Time { return time.Date(2024, 1, 1+i, 0, 0, 0, 0, time.UTC) }
	for want, timeOf := range map[string]func(i int) time.Time{
		"2024-01-06":          day,
		"2024-01-08":          func(i int) time.Time { return day(i/5*7 + i%5) }, // weekdays only
		"2024-01-01 14:00:00": func(i int) time.Time { return day(i / 8).Add(time.Duration(9+i%8) * time.Hour) },
		"2024-06-30":          func(i int) time.Time { return day(0).AddDate(0, i+1, -1) },
		"2029-01-01":          func(i int) time.Time { return day(0).AddDate(i, 0, 0) },
		"":                    func(i int) time.Time { return day(i * i) },
	} {
		var labels []string
		for i := range 40 {
			if i != 5 {
				labels = append(labels, timeOf(i).Format(time.DateTime))
			}
		}
		if got := iso(times.Parse(labels, "").Absent()); got != want {
			t.Errorf("from %q, got the absent times %s, want %s", labels[:2], got, want)
		}
	}
}

func TestCountedLabels(t *testing.T) {
	for labels, want := range map[string]string{
		"Day 14|Day 3|Day -1": "[14 3 -1] true", "d7|d0": "[7 0] true", "1 week|2 weeks": "[1 2] true", "10 mg|2,5 mg": "[10 2.5] false",
		"P10|P2": "[] false", "S10|S2": "[] false", "Day 1|Week 2": "[] false", "Day 1|Day 01": "[] false",
	} {
		if got := fmt.Sprint(times.Counted(strings.Split(labels, "|"))); got != want {
			t.Errorf("%s gave %s, want %s", labels, got, want)
		}
	}
}
