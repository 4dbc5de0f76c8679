package selftuning

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/random"
	"github.com/modewise/modewise/internal/tucker/factored"
	"github.com/modewise/modewise/pkg/ops"
	"github.com/modewise/modewise/pkg/tensor"
)

// measurements are the data in the units of the fit: what is left to explain has norm 1.
type measurements struct {
	operator factored.Evaluator
	shape    []int
	stage    firstStage
	// observed are the positions of the entries, or nil for any other operator.
	observed []int
	// The user's y is unit·(y + offset·flat), where flat is L of the constant tensor of norm 1.
	y, flat      []float64
	unit, offset float64
	// centred tells that every fit includes a constant, which is not shrunk.
	centred bool
	// gain is ‖L(X)‖²/‖X‖² for a typical X.
	gain float64
	// sizes[k][i] is the size of the values in slice i of mode k, beside that of all.
	sizes [][]float64
	// work is about how many numbers one use of the operator handles.
	work float64
	// rounding is the error that y may have from its own last digits.
	rounding float64
}

// newMeasurements centres the data if their mean is more than offsetRatio times their spread.
func newMeasurements(op ops.Operator, y []float64, shape []int, offsetRatio float64, stream *random.Stream) *measurements {
	m := &measurements{
		operator: factored.New(op, shape), shape: shape, stage: firstStageOf(op, shape), observed: ops.StructureOf(op).Observed,
		y: slices.Clone(y), flat: make([]float64, len(y)), unit: 1, work: workOf(op),
	}
	m.measure(m.flat, constant(shape, 1))
	m.gain = m.findGain(stream)
	m.normalise()
	if mean, spread := m.mean(); math.Abs(mean)*kernel.Norm(m.flat) > offsetRatio*spread {
		m.centred, m.offset = true, mean
		kernel.Axpy(m.y, -mean, m.flat)
		m.normalise()
	}
	m.findSizes()
	m.rounding = 1e-14 * (1 + math.Abs(m.offset)*kernel.Norm(m.flat))
	return m
}

func workOf(op ops.Operator) float64 {
	rows, cols := op.Dims()
	structure := ops.StructureOf(op)
	// Stored matrices go through the kernels, which are far quicker for each number.
	work, formed := float64(rows)+ops.Bytes(op)/200, float64(cols)
	if structure.Observed != nil {
		return work
	}
	for _, matrix := range structure.Modewise {
		height, width := matrix.Dims()
		work, formed = work+float64(height)*float64(width)/20, formed*float64(height)/float64(width)
	}
	return work + formed
}

// constant is the tensor whose entries are all alike, with this signed norm.
func constant(shape []int, norm float64) *tensor.Tucker {
	x := &tensor.Tucker{Core: tensor.New(slices.Repeat([]int{1}, len(shape))...)}
	x.Core.Data[0] = norm
	for _, n := range shape {
		x.Factors = append(x.Factors, &tensor.Dense{Shape: []int{n, 1}, Data: slices.Repeat([]float64{1 / math.Sqrt(float64(n))}, n)})
	}
	return x
}

func (m *measurements) measure(dst []float64, x *tensor.Tucker) {
	m.operator.Bind(x.Factors)
	m.operator.Apply(dst, x.Core)
}

// findGain is 1 for the library's ensembles, but a user's operator may have any scale.
func (m *measurements) findGain(stream *random.Stream) float64 {
	if m.observed != nil {
		return kernel.Dot(m.flat, m.flat)
	}
	const probes = 4
	x, image, sum := constant(m.shape, 1), make([]float64, len(m.y)), 0.0
	for range probes {
		for _, factor := range x.Factors {
			stream.Normals(factor.Data)
			kernel.Scale(factor.Data, 1/kernel.Norm(factor.Data))
		}
		m.measure(image, x)
		sum += kernel.Dot(image, image)
	}
	if gain := sum / probes; gain > 0 && math.Abs(math.Log2(gain)) > 1 {
		return gain
	}
	return 1
}

func (m *measurements) findSizes() {
	// Each slice is taken to have a few more entries of the usual size.
	const assumed = 3
	for k, n := range m.shape {
		squares, counts, stride := slices.Repeat([]float64{assumed}, n), slices.Repeat([]float64{assumed}, n), tensor.Size(m.shape[k+1:])
		for e, position := range m.observed {
			i := position / stride % n
			squares[i] += square(m.y[e]) * float64(len(m.y))
			counts[i]++
		}
		for i, count := range counts {
			squares[i] = math.Sqrt(squares[i] / count)
		}
		m.sizes = append(m.sizes, squares)
	}
}

func (m *measurements) normalise() {
	// The largest value goes first, as the norm itself may overflow.
	m.divide(max(slices.Max(m.y), -slices.Min(m.y)))
	m.divide(kernel.Norm(m.y))
}

func (m *measurements) divide(by float64) {
	if by == 0 {
		return
	}
	for i := range m.y {
		m.y[i] /= by
	}
	m.unit, m.offset = m.unit*by, m.offset/by
}

// mean gives the multiple of flat that is closest to y, and how far it is.
func (m *measurements) mean() (mean, spread float64) {
	if square := kernel.Dot(m.flat, m.flat); square > 0 {
		mean = kernel.Dot(m.y, m.flat) / square
	}
	for i, value := range m.y {
		spread += square(value - mean*m.flat[i])
	}
	return mean, math.Sqrt(spread)
}

// given is a measurement with its offset.
func (m *measurements) given(i int) float64 { return m.y[i] + m.offset*m.flat[i] }

func square(x float64) float64 { return x * x }

// A fold divides the measurements into those that are fitted and those that judge the fit.
type fold struct {
	held []int32
	// flatSquare is ‖flat‖² over the fitted measurements.
	flatSquare float64
	// coverage[k][i] is the gain of the fitted measurements on slice i of mode k; gain is its mean.
	coverage [][]float64
	gain     float64
}

func (m *measurements) newFold(held []int32) *fold {
	p := float64(len(m.y))
	f := &fold{held: held, flatSquare: kernel.Dot(m.flat, m.flat), gain: m.gain * (1 - float64(len(held))/p)}
	for _, i := range held {
		f.flatSquare -= square(m.flat[i])
	}
	for k, n := range m.shape {
		if m.observed == nil {
			f.coverage = append(f.coverage, slices.Repeat([]float64{f.gain}, n))
			continue
		}
		coverage, stride := make([]float64, n), tensor.Size(m.shape[k+1:])
		for _, position := range m.observed {
			coverage[position/stride%n]++
		}
		for _, i := range held {
			coverage[m.observed[i]/stride%n]--
		}
		kernel.Scale(coverage, m.gain*float64(n)/p)
		f.coverage = append(f.coverage, coverage)
	}
	return f
}

// misfit turns L(X), in place, into the residual on the fitted measurements, and notes it in x.
func (m *measurements) misfit(residual []float64, x *model, f *fold, centred bool) {
	kernel.Axpy(residual, -1, m.y)
	x.offset = 0
	if centred && f.flatSquare > 1e-12*m.gain {
		along := kernel.Dot(residual, m.flat)
		for _, i := range f.held {
			along -= residual[i] * m.flat[i]
		}
		x.offset = -along / f.flatSquare
		kernel.Axpy(residual, x.offset, m.flat)
	}
	x.heldSum, x.heldSquare = 0, 0
	for _, i := range f.held {
		x.heldSum, x.heldSquare = x.heldSum+math.Abs(residual[i]), x.heldSquare+square(residual[i])
		residual[i] = 0
	}
	x.fittedSquare = kernel.Dot(residual, residual)
}
