package tensorio_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/modewise/modewise/pkg/tensorio"
)

// square is a 2×2 table with the given values.
func square(separator string, values ...string) string {
	rows := [][]string{{"site", "day", "value"}, {"b", "1", values[0]}, {"b", "2", values[1]}, {"a", "1", values[2]}, {"a", "2", values[3]}}
	var lines []string
	for _, row := range rows {
		lines = append(lines, strings.Join(row, separator)+"\n")
	}
	return strings.Join(lines, "")
}

func TestTableLabels(t *testing.T) {
	data := read(t, fixture("forms/ramp/descending.csv"), "x.csv", tensorio.Options{})
	wantLabels := [][]string{{"wild type", "Δmut, b"}, {"0.5", "2.0", "10.0"}, {"1", "2", "3", "4"}}
	if !slices.Equal(data.Modes, []string{"strain", "dose", "day"}) || !reflect.DeepEqual(data.Labels, wantLabels) {
		t.Errorf("got modes %q and labels %q", data.Modes, data.Labels)
	}
	for want, labels := range map[string][4]string{
		`["-1" "1"]`:       {"1", "1.0", "-1", "－１．０"},
		`["0,5" "1,125"]`:  {"1,125", "1,125", "0,5", "0,5"},
		`["x y" "=1+1"]`:   {"x y", "x\u00a0y", "=1+1", " =1+1\u200b"},
		`["#2" "NA"]`:      {"#2", "#2", "NA", "NA"},
		`["a\"b" "c; d"]`:  {`"a""b"`, `a"b`, `"c; d"`, "\"c;\nd\""},
		`["Köln" "5 €"]`:   {"K\xf6ln", "K\xf6ln", "5 \x80", "5 \x80"},
		`["10" "control"]`: {"10", "10", "control", "control"},
		`["9007199254740992" "9007199254740993"]`: {"9007199254740993", "9007199254740993", "9007199254740992", "9007199254740992"},
	} {
		content := fmt.Sprintf("i;j;v\n%s;1;5\n%s;2;6\n%s;1;7\n%s;2;8\n", labels[0], labels[1], labels[2], labels[3])
		if got := fmt.Sprintf("%q", read(t, []byte(content), "x.csv", tensorio.Options{}).Labels[0]); got != want {
			t.Errorf("got labels %s, want %s", got, want)
		}
	}
}

func TestTableForms(t *testing.T) {
	plain := square(",", "1.5", "-2", "3e2", "4")
	body := strings.TrimPrefix(plain, "site,day,value\n")
	utf16Of := func(text string, order binary.ByteOrder) string {
		return string(must(binary.Append(nil, order, utf16.Encode([]rune(text)))))
	}
	for name, content := range map[string]string{
		"old Mac lines":       strings.ReplaceAll(plain, "\n", "\r"),
		"doubled returns":     strings.ReplaceAll(plain, "\n", "\r\r\n") + "\x1a",
		"no last newline":     strings.TrimSpace(plain),
		"big-endian UTF-16":   utf16Of("\uFEFF"+plain, binary.BigEndian),
		"UTF-16 with no mark": utf16Of(plain, binary.LittleEndian),
		"padding":             strings.ReplaceAll(plain, ",", " , "),
		"aligned":             strings.ReplaceAll(plain, ",", "  \t "),
		"empty columns":       ",," + strings.ReplaceAll(plain, "\n", ",\n,,"),
		"named separator":     "sep=:\n" + strings.ReplaceAll(plain, ",", ":"),
		"titles":              "Run 4\nExported,2024\n\n" + plain,
		"title with commas":   "Wind, by site, by day,\n" + plain,
		"title of a kind":     "tensor\n" + plain,
		"units":               "site,day,value\n,d,m/s\n" + body,
		"comments":            "# made today\n" + plain + "# the end\n",
		"joined files":        strings.Replace(plain, "a,1", "site,day,value\na,1", 1),
		"R's write.csv2":      "\"\";\"site\";\"day\";\"value\"\n\"1\";\"b\";1;1,5\n\"2\";\"b\";2;-2\n\"3\";\"a\";1;300\n\"4\";\"a\";2;4\n",
		"named row numbers":   "n,site,day,value\n1,b,1,1.5\n2,b,2,-2\n5,a,1,300\n6,a,2,4\n",
		"bare row numbers":    "1,b,1,1.5\n2,b,2,-2\n3,a,1,300\n4,a,2,4\n",
		"concatenated frames": ",site,day,value\n0,b,1,1.5\n1,b,2,-2\n0,a,1,300\n1,a,2,4\n",
		"saved twice":         ",Unnamed: 0,site,day,value\n0,0,b,1,1.5\n1,1,b,2,-2\n2,2,a,1,300\n3,3,a,2,4\n",
		"quoted decimals":     square(",", `"1,5"`, "−2", "3D+02", "+4"),
	} {
		t.Run(name, func(t *testing.T) {
			wantTensor(t, read(t, []byte(content), "x.csv", tensorio.Options{}).Tensor, dense([]float64{1.5, -2, 300, 4}, 2, 2), 0)
		})
	}
}

func TestTableValues(t *testing.T) {
	for content, want := range map[string][]float64{
		square(",", "", "NA", "#N/A", "1"):                 {nan, nan, nan, 1},
		square("\t", "1", "", "null", "<NA>"):              {1, nan, nan, nan},
		square(";", "NaN", "-", ".", "1"):                  {nan, nan, nan, 1},
		square(",", "TRUE", "False", "1", "0"):             {1, 0, 1, 0},
		square(",", "1.234", "5", "6", "7"):                {1.234, 5, 6, 7},
		square("\t", "1,234", "5", "0.5", "1,234,567"):     {1234, 5, 0.5, 1234567},
		square("\t", "1,234", "5", "0,125", "1.234,5"):     {1.234, 5, 0.125, 1234.5},
		square(";", "1,234", "2,500", "3,000", "4,125"):    {1.234, 2.5, 3, 4.125},
		square(";", "1 234,5", "1'000", "2\u202f000", "1"): {1234.5, 1000, 2000, 1},
	} {
		wantTensor(t, read(t, []byte(content), "x.csv", tensorio.Options{}).Tensor, dense(want, 2, 2), 0)
	}
}

func TestTableNotes(t *testing.T) {
	grid := ""
	for day := range 6 {
		grid += fmt.Sprintf("north,%d,1\nsouth,%d,2\n", day, day)
	}
	for want, content := range map[string]string{
		"no-header line=1":                   grid,
		"titles-skipped rows=1 line=1":       "Run 4\n" + grid,
		"stray-label line=13":                grid + "nort,1,5\n",
		"similar-labels firstLine=1 line=13": grid + "North,1,5\n",
		"mixed-labels line=13":               grid + "north,about 3,5\n",
		"comments-skipped line=13":           grid + "# north,7,5\n",
		"decimal-mark-taken mark=,":          square(";", "1,234", "2,500", "3,000", "4,125"),
		"not-utf8":                           "\xe9t\xe9\n" + grid,
	} {
		wantNote(t, read(t, []byte(content), "x.csv", tensorio.Options{}), want)
	}
}

// What is odd in a table leaves the rest as it would be, and is named.
func TestTableOddities(t *testing.T) {
	plain, wide := square(",", "1", "2", "3", "4"), "drug,1,2,4\nnone,5,7,6\namp,1,3,2\nkan,9,8,4\n"
	const whole = "[5 7 6 1 3 2 9 8 4"
	for _, c := range []struct{ content, note, want string }{
		{plain + "\nb,2.0,9\n", "replicates firstLine=3 line=7", "[2 2] [1 5.5 3 4]"},
		{"1,1,5\n1,2,6\n2,1,7\n2,2,8\n1,2,9\n", "replicates firstLine=2 line=5", "[2 2] [5 7.5 7 8]"},
		{plain + "b,1,3\nb,2,4\na,1,5\na,2,\n", "replicates rows=4", "[2 2] [2 3 4 4]"},
		{square(",", "50%", "2", "3", "4"), "text-left line=2", "[2 2] [NaN 2 3 4]"},
		{square(",", "1", "0x10", "3", "4"), "text-left line=3", "[2 2] [1 NaN 3 4]"},
		{square(",", "1", "12 34", "3", "4"), "text-left line=3", "[2 2] [1 NaN 3 4]"},
		{"b,1,oops\nb,2,2\na,1,3\na,2,4\n", "text-left line=1", "[2 2] [NaN 2 3 4]"},
		{"#DIV/0!,7,6\n1,3,2\n9,8,4\n", "text-left line=1", "[3 3] [NaN 7 6 1 3 2 9 8 4]"},
		{plain + "c,,5\n", "unlabelled-rows line=6", "[2 2] [1 2 3 4]"},
		{plain + "a,NA,5\n", "unlabelled-rows line=6", "[2 2] [1 2 3 4]"},
		{plain + "Total,3,10\n", "summary-rows line=6", "[2 2] [1 2 3 4]"},
		{wide + "Total,15,18,12\nSD,4,2.6,2\n", "summary-rows rows=2 line=5", "[3 3] " + whole + "]"},
		{wide + "tet,1,2,4\nYhteensä,16,20,16\n", "summary-rows line=6", "[4 3] " + whole + " 1 2 4]"},
		{wide + "\nExported,2024\n", "rows-skipped line=6", "[3 3] " + whole + "]"},
		{wide + "Source: a survey,,,\n", "rows-skipped line=5", "[3 3] " + whole + "]"},
		{"```csv\n" + wide + "```\n", "rows-skipped line=6", "[3 3] " + whole + "]"},
		{strings.ReplaceAll(wide, "\n", ",\n"), "header line=1", "[3 3] " + whole + "]"},
		{"a,b\n-,-\n5.5,1\n2.5,\n3.5,7\n", "header rows=2", "[3 2] [5.5 1 2.5 NaN 3.5 7]"},
		{wide + "tet,,,\n", "header line=1", "[4 3] " + whole + " NaN NaN NaN]"},
		{wide + "tet,2\n", "short-rows line=5", "[4 3] " + whole + " 2 NaN NaN]"},
		{wide + "amp,2,6,1\n", "columns-left-out columns=[1]", "[4 3] " + whole + " 2 6 1]"},
		{strings.Replace(wide, "4", "Total", 1), "columns-left-out columns=[4]", "[3 2] [5 7 1 3 9 8]"},
		{strings.Replace(wide, "1,2,4", "a,b,a", 1), "header line=1", "[3 3] " + whole + "]"},
		{"day,value\n2,5\n1,6\n", "time-column column=1", "[2 1] [6 5]"},
		{"level\n5\n\n7\n", "long-table", "[3 1] [5 NaN 7]"},
		{"site,day,v\na,1,5\n,2,6\nb,1,7\n,2,8\n", "long-table", "[2 2] [5 6 7 8]"},
	} {
		t.Run(c.content, func(t *testing.T) {
			data := read(t, []byte(c.content), "x.csv", tensorio.Options{})
			if wantNote(t, data, c.note); fmt.Sprint(data.Tensor.Shape, data.Tensor.Data) != c.want {
				t.Errorf("got %v, want %s", data.Tensor, c.want)
			}
		})
	}
}

func TestTableRefusals(t *testing.T) {
	plain := square(",", "1", "2", "3", "4")
	for content, want := range map[string]string{
		square("\t", "5", "1,234", "6", "7"):    "ambiguous-number line=3",
		square(";", "1.234", "567", "6", "7"):   "ambiguous-number line=2",
		square(";", "1.5", "2,5", "6", "7"):     "mixed-decimal-marks firstLine=2 line=3",
		square(",", "1", "2", "-Inf", "4"):      "infinite line=4",
		square(",", "1", "2", "1e999", "4"):     "infinite line=4",
		square(",", "1", "(1+2j)", "3", "4"):    "complex line=3",
		plain + "c,1":                           "bad-row line=6",
		square(",", "1", "2,5", "3", "4"):       "bad-row line=3",
		"i j v\n1 1 5\n1 6\n2 1 7\n2 2 8\n":     "bad-row line=3",
		square(",", "1,5", "2,5", "3,5", "4,5"): "short-header",
		plain + "\"c,1,5\n":                     "open-quote line=6",
		square(",", "", "", "", ""):             "no-values",
		"a,b,c\nx,y,z\nu,v,w\n":                 "no-values",
		"id,a,b\nid,a,b\n":                      "no-values",
		"Version 5.0 of a file":                 "no-table",
		"date,a\n01/02/2024,1\n02/01/2024,2\n":  "ambiguous-date line=2",
	} {
		t.Run(want, func(t *testing.T) { wantRefusal(t, []byte(content), "x.csv", tensorio.Options{}, want) })
	}
	diagonal := read(t, []byte("i,j,v\n1,1,5\n2,2,6\n3,3,7\n"), "x.csv", tensorio.Options{Unlisted: "zero"})
	wantTensor(t, diagonal.Tensor, dense([]float64{5, 0, 0, 0, 6, 0, 0, 0, 7}, 3, 3), 0)
}

// Tables of any order and row order, with and without gaps, a header and row numbers, give their tensor back.
func TestRandomTables(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 7))
	for trial := range 400 {
		shape := make([]int, 2+random.IntN(3))
		for k := range shape {
			shape[k] = 3 + random.IntN(5)
		}
		want := filled(func(int) float64 { return random.NormFloat64() }, shape...)
		separator, numbered := []string{",", ";", "\t", "|", " "}[trial%5], random.IntN(2) == 0
		var lines []string
		if random.IntN(2) == 0 {
			names := []string{"n", "a", "b", "c", "d", "e"}[:len(shape)+2]
			if !numbered {
				names = names[1:]
			}
			lines = append(lines, strings.Join(names, separator))
		}
		for row, flat := range random.Perm(len(want.Data)) {
			// No label is lost with two entries, since it has at least three.
			if row < trial%3 {
				want.Data[flat] = nan
				continue
			}
			cells := []string{fmt.Sprint(want.Data[flat])}
			for _, size := range slices.Backward(shape) {
				cells, flat = append(cells, fmt.Sprint(5*(flat%size))), flat/size
			}
			if numbered {
				cells = append(cells, fmt.Sprint(row))
			}
			slices.Reverse(cells)
			lines = append(lines, strings.Join(cells, separator))
		}
		content := strings.Join(lines, "\n")
		if separator != "," && random.IntN(2) == 0 {
			content = strings.ReplaceAll(content, ".", ",")
		}
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			wantTensor(t, read(t, []byte(content), "x.csv", tensorio.Options{}).Tensor, want, 0)
		})
	}
}
