package tensorio_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/modewise/modewise/pkg/tensor"
	"github.com/modewise/modewise/pkg/tensorio"
)

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// survey is values at sites × times × variables, and one of the ways to save them.
type survey struct {
	truth *tensor.Dense
	// layout is "long", "panel" with a column for each variable, or "stacked" with one for each site and variable.
	layout, separator, mark, ending, gap, dates string
	start                                       time.Time
	hours, months                               int
	quoted, titled, described, shuffled         bool
	encoding                                    encoding.Encoding
}

func newSurvey(random *rand.Rand) survey {
	s := survey{
		layout: oneOf(random, "long", "panel", "stacked"), separator: oneOf(random, ",", ";", "\t", "|"), mark: oneOf(random, ".", ","),
		ending: oneOf(random, "\n", "\r\n", "\r"), gap: oneOf(random, "", "", "NA", "-", "NaN"), start: time.Date(2023, 12, 1, 0, 0, 0, 0, time.UTC),
		quoted: random.IntN(4) == 0, titled: random.IntN(2) == 0, described: random.IntN(2) == 0, shuffled: random.IntN(4) == 0,
		encoding: oneOf[encoding.Encoding](random, unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	}
	// A "|" parts the columns of one time.
	switch s.dates = oneOf(random, "2006-01-02", "02.01.2006", "01/02/2006", "2/1/2006", "Jan 2, 2006", "20060102", "2006|1|2"); random.IntN(3) {
	case 0:
		s.hours = 24
	case 1:
		s.months, s.dates = 1, oneOf(random, s.dates, "2006-01", "Jan 2006", "2006|1")
	default:
		s.hours, s.dates = 1, oneOf(random, "2006-01-02T15:04:05Z07:00", "02.01.2006 15:04", "2006-01-02|15:04", "2006|1|2|15", "Jan 2, 2006 3:04 PM")
	}
	s.truth = filled(func(i int) float64 { return float64(1+random.IntN(9999)) / 100 }, 2+random.IntN(3), 16+random.IntN(12), 3)
	return s
}

// text leaves out the values and the times that are listed.
func (s survey) text(gaps map[int]bool, absent ...int) []byte {
	sites, variables, shape := []string{"Köln", "Old Mill", "a, b", "7th"}, []string{"ozone", "dust", "noise"}, s.truth.Shape
	value := func(i, j, k int) string {
		if flat := (i*shape[1]+j)*3 + k; !gaps[flat] {
			return strings.Replace(strconv.FormatFloat(s.truth.Data[flat], 'f', 2, 64), ".", s.mark, 1)
		}
		return s.gap
	}
	timeNames := [][]string{{"date"}, {"date", "time"}, {"year", "month", "day"}, {"year", "month", "day", "hour"}}[strings.Count(s.dates, "|")]
	if s.dates == "2006|1" {
		timeNames = []string{"year", "month"}
	}
	var header, rows [][]string
	for i := range shape[0] {
		for j := range shape[1] {
			when := strings.Split(s.start.AddDate(0, j*s.months, 0).Add(time.Duration(j*s.hours)*time.Hour).Format(s.dates), "|")
			if len(when) == 4 {
				when[3] = strconv.Itoa(j % 24)
			}
			labels, names := append([]string{sites[i]}, when...), append([]string{"site"}, timeNames...)
			if s.described {
				labels, names = append(labels, strconv.Itoa(100+i)), append(names, "height")
			}
			switch {
			case slices.Contains(absent, j):
			case s.layout == "panel":
				header, rows = [][]string{slices.Concat(names, variables)}, append(rows, append(labels, value(i, j, 0), value(i, j, 1), value(i, j, 2)))
			case s.layout == "long":
				header = [][]string{append(names, "variable", "value")}
				for k, variable := range variables {
					rows = append(rows, slices.Concat(labels, []string{variable, value(i, j, k)}))
				}
			case i == 0:
				header = [][]string{make([]string, len(when)), slices.Clone(timeNames)}
				for flat := range 3 * shape[0] {
					header[0], header[1] = append(header[0], sites[flat/3]), append(header[1], variables[flat%3])
					when = append(when, value(flat/3, j, flat%3))
				}
				rows = append(rows, when)
			}
		}
	}
	if s.shuffled {
		// The first of each label stays first, since text keeps that order.
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows)/8, func(a, b int) { rows[3+a], rows[3+b] = rows[3+b], rows[3+a] })
	}
	var lines []string
	for _, cells := range slices.Concat(header, rows) {
		for at, cell := range cells {
			if s.quoted || strings.Contains(cell, s.separator) {
				cells[at] = `"` + cell + `"`
			}
		}
		lines = append(lines, strings.Join(cells, s.separator))
	}
	if s.titled {
		lines = slices.Concat([]string{"Air in 2024", ""}, lines, []string{"", "Source: the council", ""})
	}
	return must(s.encoding.NewEncoder().Bytes([]byte(strings.Join(lines, s.ending))))
}

// In every layout and dialect, a table with its gaps filled by the truth is, byte for byte, the table that had none.
func TestATableComesBackAsItWent(t *testing.T) {
	for trial := range 200 {
		random := rand.New(rand.NewPCG(uint64(trial), 20))
		s, gaps := newSurvey(random), map[int]bool{}
		for range 20 {
			gaps[random.IntN(len(s.truth.Data))] = true
		}
		want, whole := s.truth, s.text(nil)
		if shape := want.Shape; s.layout == "stacked" {
			want = filled(func(i int) float64 { return s.truth.Data[(i/3%shape[0]*shape[1]+i/3/shape[0])*3+i%3] }, shape[1], shape[0], 3)
		}
		contents := [][]byte{whole, s.text(gaps)}
		if !s.shuffled {
			contents = append(contents, s.text(gaps, 3, 9, 10))
		}
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			wantTensor(t, read(t, whole, "x.csv", tensorio.Options{}).Tensor, want, 0)
			for i, content := range contents {
				var out bytes.Buffer
				if err := tensorio.WriteOriginal(&out, read(t, content, "x.csv", tensorio.Options{}), tensorio.Filled{Values: want.Data, AddRows: true}); err != nil {
					t.Fatal(i, err)
				}
				for at := range max(len(whole), out.Len()) {
					if at >= min(len(whole), out.Len()) || whole[at] != out.Bytes()[at] {
						t.Fatalf("version %d has\n%.80q, want\n%.80q", i, out.Bytes()[max(at-40, 0):], whole[max(at-40, 0):])
					}
				}
			}
		})
	}
}

func TestFillsAreWrittenAsTheirNeighbours(t *testing.T) {
	for content, want := range map[string]string{
		"t,a,b,c\n1,12,0.125,1.5e-3\n2,,,\n3,14,0.25,2.5e-3\n4,15,0.5,3.1e-3\n": "2,1235,1234.568,1.2e+03",
		"t;a;b\n1;1.200,5;0\n2;;\n3;900,0;0,30\n4;80,5;1,25\n":                  "2;1.234,6;1.234,57",
		"t,a,b\n1,5%,$1.50\n2,,\n3,7%,$2.25\n4,8%,$3.00\n":                      "2,1235%,$1234.57",
		"t,a,b\n1,5,6\n2\n3,7,8\n4,8,9\n":                                       "2,1235,1235",
		"site,day,n\na,1,820\na,2,\nb,1,\"1,020\"\nb,2,7\n":                     `a,2,"1,235"`,
		"t   a    b\n1   5.5  6\n2   NA   7\n3   6.5  8\n4   7.5  9\n":          "2   1234.6   7",
		"t,a,b\n1,0.30000000000000004,1\n2,,1\n3,0.5,2\n":                       "2,1234.5678,1",
	} {
		if got := strings.Split(writtenBack(read(t, []byte(content), "x.csv", tensorio.Options{}), 1234.5678, false), "\n")[2]; got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func TestSeriesWithTheirOwnTimes(t *testing.T) {
	random, content := rand.New(rand.NewPCG(1, 1)), "time,device,sky,level\n"
	for i := range 61 {
		content += fmt.Sprintf("%d,%s,%s,%d.5\n", 1_700_000_000+10*i+random.IntN(9), []string{"north", "south"}[i%2], oneOf(random, "rain", "sun"), 100*(i%2)+i/2)
	}
	data := read(t, []byte(content), "x.csv", tensorio.Options{})
	if wantNote(t, data, "rows-sorted"); rolesOf(data) != "tlcv" || data.Time.Mode != 1 || slices.Index(data.Excluded, true) != 61 {
		t.Errorf("got the roles %s, the time %v and %v", rolesOf(data), data.Time, data.Excluded)
	}
	want := filled(func(i int) float64 { return float64(100*(i/31)+i%31) + 0.5 }, 2, 31)
	want.Data[61] = nan
	if wantTensor(t, data.Tensor, want, 0); writtenBack(data, 1, true) != content {
		t.Error("the table came back changed")
	}
}

func TestASmoothSeriesOfDecimalsGetsOneDigitMore(t *testing.T) {
	file := "step,smooth,rough,whole\n"
	for i := range 30 {
		if i == 7 {
			file += "7,,,\n"
		} else {
			file += fmt.Sprintf("%d,%.1f,%.1f,%d\n", i, 20+float64(i/2)/10, float64(i%5)*1.1, 20+i/4)
		}
	}
	data, err := tensorio.Read([]byte(file), "log.csv", tensorio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	err = tensorio.WriteOriginal(&out, data, tensorio.Filled{Values: slices.Repeat([]float64{20.3456}, len(data.Tensor.Data))})
	if want := strings.Replace(file, "7,,,", "7,20.35,20.3,20", 1); err != nil || out.String() != want {
		t.Errorf("%v:\n%s", err, &out)
	}
}
