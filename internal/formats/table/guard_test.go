package table

import (
	"encoding/csv"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestEveryLabelOutlastsItsGuard(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), strings.Split("c|=d|-|;|\t|\n| |'|\"|@", "|")
	for range 20000 {
		label := ""
		for range 1 + random.IntN(6) {
			label += pieces[random.IntN(len(pieces))]
		}
		cells, err := csv.NewReader(strings.NewReader(safeCell(label))).Read()
		if err != nil || withoutGuard(cells[0]) != label {
			t.Fatalf("%q is written as %q, which is read as %q: %v", label, safeCell(label), cells, err)
		}
	}
}
