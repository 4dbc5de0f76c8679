package field

import (
	"math"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

const (
	// An ordered mode learns its basis if it has this many fibres for each of its indices. A mode with no order has no
	// cosine basis to fall back on, so it learns from fewer.
	ampleFibres, fewestFibres = 8, 4
	// A band has this many fibres for each index, and borrows as if this many more from the other bands.
	bandFibres, pooledWeight = 16, 12
	// longestLearned bounds the cost of the eigenvectors.
	longestLearned = 256
)

// transform takes a tensor to its coefficients. A mode has the cosine basis, a learned one, or stays as it is.
type transform struct {
	shape   []int
	cosines []*cosine
	learned []int
	// bins gives the edges of the groups of coefficients that share a variance, in each mode.
	bins [][]int
	// Sensors may agree on slow changes and not on quick ones, so each band of the last mode's frequencies learns its
	// own bases.
	bands []band
	spare []float64
	eigen linalg.Eigen
}

type band struct {
	first, end int
	// bases has a matrix for each learned mode, with the vectors as its columns.
	bases []linalg.Buffer
}

func newTransform(shape []int, ordered []bool, periods []float64) transform {
	size, last := tensor.Size(shape), len(shape)-1
	t := transform{shape: shape, cosines: make([]*cosine, len(shape)), bins: make([][]int, len(shape)), spare: make([]float64, size)}
	longest := 0
	for k, n := range shape {
		t.bins[k] = wideningBins(n)
		switch fibres := size / n; {
		case n <= longestLearned && (fibres >= ampleFibres*n || !ordered[k] && fibres >= fewestFibres*n):
			t.learned, longest = append(t.learned, k), max(longest, n)
		case !ordered[k]:
			t.bins[k] = []int{0, n}
		case k < last:
			t.cosines[k] = newCosine(frequencies(n, nil))
		default:
			t.cosines[k] = newCosine(frequencies(n, periods))
			t.bins[k] = t.cosines[k].bins
		}
	}
	n, first := shape[last], 0
	width := bandFibres * max(longest*longest, 16) / (size / n)
	for _, edge := range t.bins[last][1:] {
		if edge == n || t.cosines[last] != nil && edge-first >= max(width, 16) && n-edge >= width {
			t.bands, first = append(t.bands, band{first, edge, make([]linalg.Buffer, len(t.learned))}), edge
		}
	}
	return t
}

func (t *transform) around(k int) (before, n, after int) {
	return tensor.Size(t.shape[:k]), t.shape[k], tensor.Size(t.shape[k+1:])
}

// eachBlock visits the fibres along mode k that lie in a band, as series of matrices whose columns are the fibres.
func (t *transform) eachBlock(k int, b band, visit func(view func([]float64) kernel.Mat, count, gap int)) {
	before, n, after := t.around(k)
	length, width := t.shape[len(t.shape)-1], b.end-b.first
	if len(t.bands) == 1 {
		length, width = after, after
	}
	for start := b.first; start < after; start += length {
		visit(func(x []float64) kernel.Mat {
			return kernel.Mat{Data: x[start:], Rows: n, Cols: width, Stride: after, Step: 1}
		}, before, n*after)
	}
}

// multiply applies a matrix for each band along mode k.
func (t *transform) multiply(x []float64, k int, matrix func(band) kernel.Mat) {
	copy(t.spare, x)
	if before, _, after := t.around(k); after == 1 {
		linalg.MulEach(x, matrix(t.bands[0]), t.spare, before, 1)
		return
	}
	for _, b := range t.bands {
		m := matrix(b)
		t.eachBlock(k, b, func(view func([]float64) kernel.Mat, count, gap int) {
			kernel.Series{C: view(x), A: m, B: view(t.spare), Count: count, CGap: gap, BGap: gap}.Mul()
		})
	}
}

func (t *transform) applyCosines(x []float64, inverse bool) {
	for k, c := range t.cosines {
		if c != nil {
			_, _, after := t.around(k)
			c.apply(x, t.spare, after, inverse)
		}
	}
}

func (t *transform) rotate(x []float64) {
	for j, k := range t.learned {
		t.multiply(x, k, func(b band) kernel.Mat { return b.bases[j].T() })
	}
}

func (t *transform) forward(x []float64) {
	t.applyCosines(x, false)
	t.rotate(x)
}

func (t *transform) backward(x []float64) {
	for j, k := range t.learned {
		t.multiply(x, k, func(b band) kernel.Mat { return b.bases[j].Mat })
	}
	t.applyCosines(x, true)
}

// forwardFibres transforms each row along the last mode alone.
func (t *transform) forwardFibres(fibres kernel.Mat) {
	last, given := len(t.shape)-1, kernel.View(slices.Clone(fibres.Data), fibres.Rows, fibres.Cols)
	if c := t.cosines[last]; c != nil {
		c.apply(fibres.Data, given.Data, 1, false)
	} else if j := slices.Index(t.learned, last); j >= 0 {
		kernel.Mul(fibres, given, t.bands[0].bases[j].Mat)
	}
}

// diagonalAlong, done for every mode, turns the eigenvalues of a matrix that the transform diagonalises into its
// diagonal. It takes each cosine's square as constant.
func (t *transform) diagonalAlong(x []float64, k int) {
	if j := slices.Index(t.learned, k); j >= 0 {
		var squares linalg.Buffer
		t.multiply(x, k, func(b band) kernel.Mat {
			linalg.Copy(&squares, b.bases[j].Mat)
			kernel.Times(squares.Data, squares.Data, squares.Data)
			return squares.Mat
		})
	}
	if t.cosines[k] == nil {
		return
	}
	_, n, after := t.around(k)
	for block := range slices.Chunk(x, n*after) {
		for offset := range after {
			sum := 0.0
			for i := offset; i < len(block); i += after {
				sum += block[i]
			}
			for i := offset; i < len(block); i += after {
				block[i] = sum / float64(n)
			}
		}
	}
}

// adapt learns the bases from x, and turns x into its coefficients.
func (t *transform) adapt(x []float64) {
	t.applyCosines(x, false)
	levelled := t.levelled(x)
	for j, k := range t.learned {
		n := t.shape[k]
		grams, pooled := make([][]float64, len(t.bands)), make([]float64, n*n)
		for i, b := range t.bands {
			grams[i] = t.gram(levelled, k, b)
			kernel.Axpy(pooled, 1/float64(len(t.bands))/(trace(grams[i], n)+1e-300), grams[i])
		}
		for i, b := range t.bands {
			fibres := float64(len(x) / t.shape[len(t.shape)-1] * (b.end - b.first) / n)
			kernel.Axpy(grams[i], trace(grams[i], n)*pooledWeight*float64(n)/fibres, pooled)
			t.eigen.Factorise(kernel.View(grams[i], n, n))
			linalg.Copy(&b.bases[j], t.eigen.Vectors.Mat)
		}
	}
	t.rotate(x)
}

func trace(matrix []float64, n int) (sum float64) {
	for i := range n {
		sum += matrix[i*n+i]
	}
	return sum
}

// levelled scales each bin of the last mode's frequencies to the same power, so that the slowest few do not decide the
// bases alone. The result lies in t.spare.
func (t *transform) levelled(x []float64) []float64 {
	last := len(t.shape) - 1
	if copy(t.spare, x); t.cosines[last] == nil {
		return t.spare
	}
	for i, end := range t.bins[last][1:] {
		first, power := t.bins[last][i], 1e-300
		for fibre := range slices.Chunk(t.spare, t.shape[last]) {
			power += kernel.Dot(fibre[first:end], fibre[first:end])
		}
		for fibre := range slices.Chunk(t.spare, t.shape[last]) {
			kernel.Scale(fibre[first:end], math.Sqrt(float64(end-first)/power))
		}
	}
	return t.spare
}

func (t *transform) gram(x []float64, k int, b band) []float64 {
	before, n, after := t.around(k)
	gram := kernel.View(make([]float64, n*n), n, n)
	if after == 1 {
		kernel.Mul(gram, kernel.View(x, before, n).T(), kernel.View(x, before, n))
		return gram.Data
	}
	t.eachBlock(k, b, func(view func([]float64) kernel.Mat, count, gap int) {
		kernel.Series{C: gram, A: view(x), B: view(x).T(), Count: count, AGap: gap, BGap: gap}.MulAdd()
	})
	return gram.Data
}
