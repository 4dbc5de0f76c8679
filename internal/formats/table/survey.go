package table

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/internal/formats/text"
)

// mostSurveyed is how many of the first columns may hold labels.
const mostSurveyed = 2 * limits.MaxOrder

// survey is what one pass learns of a table's columns. Its layout has a header and a start, but no roles yet.
type survey struct {
	layout
	rows    int
	columns []column
	// firstColumn holds the numbers at the top of the first column.
	firstColumn series
	reserved    float64
}

type column struct {
	words, numbers, blanks int
	fractions              bool
	// cells has a hash for each row, and distinct counts the different ones. Only the first columns have them.
	cells    []uint64
	distinct int
}

func (c *column) isText() bool { return c.words > c.numbers }

func takeSurvey(sampled *sample, asked string, s *array.Session) (*survey, error) {
	lead := newBody(sampled, asked == Matrix).first(sampled.rows)
	if lead < 0 {
		return nil, cmp.Or(sampled.err, fault.Errorf("no-values", nil, "no row of numbers was found: %s", tableForms))
	}
	v := &survey{columns: make([]column, sampled.high)}
	v.layout = layout{source: sampled.source, start: sampled.rows[lead].before, low: sampled.low, last: sampled.high - 1}
	v.takeHeader(sampled.rows[:lead], false, s)
	seed, surveyed := maphash.MakeSeed(), min(sampled.high, v.low+mostSurveyed)
	err := v.each(func(_, cells []string, _ int) error {
		// A hash for each column and one for sorting, in slices that grow.
		const batch, bytesEach = 256, 16
		if v.rows%batch == 0 {
			bytes := float64(batch * bytesEach * (surveyed - v.low + 1))
			if err := s.Reserve(bytes, "comparing the table's columns"); err != nil {
				return err
			}
			v.reserved += bytes
		}
		if v.rows++; v.rows <= sampleRows {
			v.firstColumn.add(cells[v.low])
		}
		for at := v.low; at <= v.last; at++ {
			c := &v.columns[at]
			if at < surveyed {
				c.cells = append(c.cells, maphash.String(seed, cells[at]))
			}
			// Of the later columns it is enough to know that they hold a number.
			if at < surveyed || c.numbers == 0 {
				c.see(cells[at])
			}
		}
		return nil
	})
	for at := v.low; at < surveyed && err == nil; at++ {
		v.columns[at].distinct = v.countDistinct([]int{at})
	}
	return v, err
}

func (c *column) see(cell string) {
	switch value, isNumber := number(cell); {
	case cell == "":
		c.blanks++
	case isNumber:
		c.numbers++
		c.fractions = c.fractions || value != math.Trunc(value)
	case isWord(cell):
		c.words++
	case !text.Missing(cell):
		c.numbers++
	}
}

// release gives up the hashes, which a reading does not need.
func (v *survey) release(s *array.Session) {
	v.columns = nil
	s.Release(v.reserved)
}

func (v *survey) countDistinct(columns []int) int {
	combined := make([]uint64, v.rows)
	for _, at := range columns {
		for i, hash := range v.columns[at].cells {
			const odd = 0x9e3779b97f4a7c15
			combined[i] = (combined[i] + hash) * odd
		}
	}
	slices.Sort(combined)
	return len(slices.Compact(combined))
}

// span is the number of entries that these columns would give as modes.
func (v *survey) span(columns []int) float64 {
	entries := 1.0
	for _, at := range columns {
		entries *= float64(v.columns[at].distinct)
	}
	return entries
}

// identify reports whether these columns tell every row apart.
func (v *survey) identify(columns []int) bool {
	return len(columns) > 0 && v.span(columns) >= float64(v.rows) && v.countDistinct(columns) == v.rows
}

// repeats reports whether a column uses its cells again and again, as labels do.
func (v *survey) repeats(at int) bool {
	c := &v.columns[at]
	return c.distinct > 0 && 3*c.distinct <= 2*v.rows
}

func (v *survey) isUnique(at int) bool { return v.columns[at].distinct == v.rows }

// where lists the columns in use that pass a test.
func (v *survey) where(test func(at int) bool) (columns []int) {
	for at := v.low; at <= v.last; at++ {
		if test(at) {
			columns = append(columns, at)
		}
	}
	return columns
}

// prune drops each column that the others can do without, in the order given. A constant one stays.
func (v *survey) prune(order []int) []int {
	kept := slices.Clone(order)
	for _, at := range order {
		without := slices.DeleteFunc(slices.Clone(kept), func(other int) bool { return other == at })
		if v.columns[at].distinct > 1 && v.identify(without) {
			kept = without
		}
	}
	slices.Sort(kept)
	return kept
}

// fewestLabels finds among some columns a few that still tell every row apart, and span as little as it can find.
func (v *survey) fewestLabels(columns []int) []int {
	// Of two that label the same thing, the one in words stays.
	numbersFirst := func(a, b int) int {
		return cmp.Or(cmp.Compare(min(v.columns[a].words, 1), min(v.columns[b].words, 1)), b-a)
	}
	largestFirst := func(a, b int) int { return cmp.Or(v.columns[b].distinct-v.columns[a].distinct, numbersFirst(a, b)) }
	best := v.prune(slices.SortedFunc(slices.Values(columns), largestFirst))
	if len(best) < len(columns) {
		if other := v.prune(slices.SortedFunc(slices.Values(columns), numbersFirst)); v.span(other) < v.span(best) {
			return other
		}
	}
	return best
}

// grid finds two or more columns of labels that cross, with a row for most crossings. It never uses the column
// barred, and is nil if there are none.
func (v *survey) grid(barred int) []int {
	candidates := v.where(func(at int) bool {
		return at != barred && v.repeats(at) && v.columns[at].blanks == 0 && v.columns[at].distinct > 1
	})
	if len(candidates) < limits.MinOrder || !v.identify(candidates) {
		return nil
	}
	labels, hasText, sizes := v.fewestLabels(candidates), false, 0
	for _, at := range labels {
		hasText, sizes = hasText || v.columns[at].isText(), sizes+v.columns[at].distinct
	}
	// A few small whole numbers may cross by chance.
	const manyRows = 20
	emptiness := v.span(labels) / float64(v.rows)
	dense := emptiness <= 1.2 || emptiness <= 4 && (hasText || v.rows >= manyRows)
	// However sparse, labels show where all the other columns are plainly measurements.
	plain := len(labels) == len(candidates) && v.rows >= max(sizes, manyRows) && (hasText || !v.columns[labels[0]].fractions)
	if len(labels) < limits.MinOrder || len(labels) > limits.MaxOrder || !dense && !plain {
		return nil
	}
	// Constant columns among the labels are modes of size 1, as they are in the usual long table.
	withConstants := v.where(func(at int) bool {
		c := &v.columns[at]
		return slices.Contains(labels, at) || at < slices.Max(labels) && at != barred && c.distinct == 1 && c.blanks == 0
	})
	if len(withConstants) < limits.MaxOrder {
		return withConstants
	}
	return labels
}
