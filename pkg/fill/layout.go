package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/modewise/modewise/internal/fitting/series"
	"github.com/modewise/modewise/internal/numeric/dct"
	"github.com/modewise/modewise/pkg/tensor"
)

// layout is the order in which the work sees the entries. Modes of size 1 are dropped, and the last mode is time: the
// one that was named so, or else the one along which neighbours are most alike. Times ascend in about even steps.
type layout struct {
	shape []int
	// modes gives the caller's mode for each of ours, and sources the caller's position for each of ours. A source is
	// −1 at a time that the caller's axis skips.
	modes   []int
	sources []int32
	// padding is the number of such times after the last.
	padding int
	// ordered tells in which modes neighbours are alike.
	ordered []bool
	// variables is a mode, or OneUnit. Its entries lie variableStride apart.
	variables, variableStride int
	// timed tells that the caller named the time. Places then holds the times, if it gave them.
	timed, dated bool
	places       []float64
	// periods are the lengths of time's cycles in steps, shortest first, and mainPeriod is the one to fold it by, or 0.
	periods    []float64
	mainPeriod int
}

func newLayout(x *tensor.Dense, o Options) *layout {
	time := -1
	if o.Time != nil && x.Shape[o.Time.Mode] > 1 {
		time = o.Time.Mode
	}
	variables := *cmp.Or(o.Variables, new(OneUnit))
	if o.Variables == nil {
		variables = findVariables(x, time)
	}
	roughness := roughnessOfModes(x, variables)
	if time >= 0 {
		roughness[time] = -1
	}
	l := &layout{timed: time >= 0, dated: time >= 0 && o.Time.Dated}
	for k, n := range x.Shape {
		if n > 1 {
			l.modes = append(l.modes, k)
		}
	}
	candidates := slices.DeleteFunc(slices.Clone(l.modes), func(k int) bool { return k == variables })
	// A mode of size 1, which the caller need not have, stands in where no other can be last.
	last := len(x.Shape)
	if len(candidates) > 0 {
		last = slices.MinFunc(candidates, func(a, b int) int {
			return cmp.Or(cmp.Compare(roughness[a], roughness[b]), x.Shape[b]-x.Shape[a])
		})
	}
	l.modes = append(slices.DeleteFunc(l.modes, func(k int) bool { return k == last }), last)
	shape, roughness := append(slices.Clone(x.Shape), 1), append(roughness, 1)
	indices := make([][]int, len(l.modes))
	for j, k := range l.modes {
		indices[j] = upTo(shape[k])
		if k == time && o.Time.At != nil {
			indices[j], l.places = evenSteps(o.Time.At)
		}
		if k == last && roughness[k] < 1 {
			indices[j] = l.padded(indices[j])
		}
		l.shape, l.ordered = append(l.shape, len(indices[j])), append(l.ordered, roughness[k] < 1)
	}
	l.variables = slices.Index(l.modes, variables)
	l.variableStride = tensor.Size(l.shape[l.variables+1:])
	l.findSources(shape, indices)
	return l
}

// padded adds absent times to a long series, up to a length whose cosine transform is quick.
func (l *layout) padded(indices []int) []int {
	n := len(indices)
	if n <= 256 {
		return indices
	}
	l.padding = dct.FastLength(n) - n
	for i := 0; l.places != nil && i < l.padding; i++ {
		l.places = append(l.places, l.places[n-1]+float64(i+1)*(l.places[n-1]-l.places[0])/float64(n-1))
	}
	return append(indices, slices.Repeat([]int{-1}, l.padding)...)
}

func upTo(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}

// Neighbours are alike if their mean square difference is less than this share of that of any two entries.
const alike = 0.7

// roughnessOfModes is the share of the variance that neighbours do not have in common, and 1 for a mode with no order.
func roughnessOfModes(x *tensor.Dense, variables int) []float64 {
	const shortest = 6
	level, roughness := levelled(x, variables), slices.Repeat([]float64{1}, len(x.Shape))
	for k, n := range x.Shape {
		if k == variables || n < shortest {
			continue
		}
		if neighbours, anyTwo := series.Roughness(level, k); neighbours < alike*anyTwo {
			roughness[k] = neighbours / anyTwo
		}
	}
	return roughness
}

// evenSteps sorts the times, and puts −1 where a usual step is skipped. A few visits, or bursts that lie far apart, are
// only sorted.
func evenSteps(at []float64) (indices []int, places []float64) {
	const fewest, mostGrowth = 24, 3
	order := upTo(len(at))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(at[a], at[b]) })
	sorted, steps := pick(at, order), make([]float64, len(at)-1)
	for i := range steps {
		steps[i] = sorted[i+1] - sorted[i]
	}
	usual := quantiles(slices.Clone(steps), 0.5)[0]
	if len(at) < fewest || sorted[len(at)-1]-sorted[0] > mostGrowth*usual*float64(len(at)) {
		return order, sorted
	}
	for i, step := range steps {
		count := max(1, math.Round(step/usual))
		indices = append(append(indices, order[i]), slices.Repeat([]int{-1}, int(count)-1)...)
		for j := range int(count) {
			places = append(places, sorted[i]+step*float64(j)/count)
		}
	}
	return append(indices, order[len(at)-1]), append(places, sorted[len(at)-1])
}

func (l *layout) findSources(shape []int, indices [][]int) {
	l.sources = []int32{0}
	for j, k := range l.modes {
		stride, longer := tensor.Size(shape[k+1:]), make([]int32, 0, len(l.sources)*l.shape[j])
		for _, first := range l.sources {
			for _, i := range indices[j] {
				source := first + int32(i*stride)
				if i < 0 {
					source = -1
				}
				longer = append(longer, source)
			}
		}
		l.sources = longer
	}
}

func (l *layout) gather(values []float64) *tensor.Dense {
	x := tensor.New(l.shape...)
	for i, source := range l.sources {
		x.Data[i] = math.NaN()
		if source >= 0 {
			x.Data[i] = values[source]
		}
	}
	return x
}

// spacings gives the places of the times. Where their steps are uneven it gives their row numbers too, since for a market
// or a shift no time passes between the rows.
func (l *layout) spacings() [][]float64 {
	rows, row, uneven := make([]float64, l.times()), 0.0, false
	for i, source := range l.sources[:l.times()] {
		if source >= 0 {
			row++
		}
		rows[i] = row
		if l.places != nil && i > 1 && i < l.times()-l.padding {
			uneven = uneven || source < 0 || math.Abs(math.Log((l.places[i]-l.places[i-1])/(l.places[1]-l.places[0]))) > 0.2
		}
	}
	if uneven {
		return [][]float64{l.places, rows}
	}
	return [][]float64{l.places}
}

func (l *layout) last() int  { return len(l.shape) - 1 }
func (l *layout) times() int { return l.shape[l.last()] }

func (l *layout) variableCount() int {
	if l.variables == OneUnit {
		return 1
	}
	return l.shape[l.variables]
}

func (l *layout) variableAt(position int) int {
	if l.variables == OneUnit {
		return 0
	}
	return position / l.variableStride % l.shape[l.variables]
}

func indexOf(position int, shape []int) []int {
	index := make([]int, len(shape))
	for k := len(shape) - 1; k >= 0; k-- {
		index[k], position = position%shape[k], position/shape[k]
	}
	return index
}

func (l *layout) dense(values []float64) *tensor.Dense {
	return &tensor.Dense{Shape: l.shape, Data: values}
}
