package main

import (
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestFillTakesAPicturesHolesAsItsGaps(t *testing.T) {
	const side = 24
	truth := func(x, y int) color.NRGBA { return color.NRGBA{uint8(8 * x), uint8(8 * y), 90, 255} }
	source, hole := image.NewNRGBA(image.Rect(0, 0, side, side)), image.Rect(9, 12, 13, 15)
	for at := range side * side {
		if p := image.Pt(at%side, at/side); !p.In(hole) {
			source.SetNRGBA(p.X, p.Y, truth(p.X, p.Y))
		}
	}
	var content strings.Builder
	must(t, png.Encode(&content, source))
	inFolder(t, map[string]string{"holes.png": content.String()})
	succeed(t, "", "fill holes.png --out mended.png")
	mended, err := png.Decode(strings.NewReader(contentOf(t, "mended.png")))
	must(t, err)
	for at := range side * side {
		got, want := color.NRGBAModel.Convert(mended.At(at%side, at/side)).(color.NRGBA), truth(at%side, at/side)
		if got.A != 255 || math.Hypot(float64(got.R)-float64(want.R), float64(got.G)-float64(want.G)) > 6 {
			t.Errorf("pixel %d is %v, not %v", at, got, want)
		}
	}
}

func TestFillGivesAWorkbookBackWithItsReport(t *testing.T) {
	book := excelize.NewFile()
	must(t, book.SetSheetRow("Sheet1", "A1", &[]any{"hour", "temperature", "light"}))
	for hour := range loggedHours {
		place, _ := excelize.CoordinatesToCellName(1, hour+2)
		must(t, book.SetSheetRow("Sheet1", place, &[]any{hour, logged(hour)[0], logged(hour)[1]}))
	}
	must(t, book.SetCellValue("Sheet1", "B12", nil))
	var content strings.Builder
	must(t, book.Write(&content))
	inFolder(t, map[string]string{"logger.xlsx": content.String()})
	succeed(t, "", "fill logger.xlsx --out filled.xlsx")
	if got := tensorIn(t, "filled.xlsx", "")[2*10]; !(math.Abs(got-logged(10)[0]) < 0.5) {
		t.Errorf("the fill is %g, and the truth %g", got, logged(10)[0])
	}
	filled, err := excelize.OpenFile("filled.xlsx")
	must(t, err)
	report, err := filled.GetRows("Modewise report")
	if must(t, err); report[1][0] != "temperature" || report[len(report)-1][1] != "B12" {
		t.Errorf("the report is %q", report)
	}
}
