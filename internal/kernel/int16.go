package kernel

const (
	bandRows  = 128
	stripCols = 8
	limbCount = 4
)

// Int16Matrix is a large matrix at two bytes an entry. The entries of any 128
// rows or columns must average under 8192 in magnitude, or the 32-bit sums of
// the wasm kernels could overflow. It is not safe for concurrent use.
type Int16Matrix struct {
	// Entries is laid out so that both products read it straight through:
	// bands of 128 rows, within a band strips of 8 columns, within a strip row
	// after row. Rows are padded to an even count and columns to whole strips;
	// the padding may hold anything.
	Entries []int16

	rows, cols int
	// Vectors padded like the matrix.
	byRow, byCol []float64
	// limbs is where the wasm kernels cut a vector into integers.
	limbs []int16
}

// NewInt16Matrix returns a matrix of zeros.
func NewInt16Matrix(rows, cols int) *Int16Matrix {
	m := &Int16Matrix{rows: rows, cols: cols}
	m.byRow, m.byCol = make([]float64, rows+rows%2), make([]float64, (cols+stripCols-1)/stripCols*stripCols)
	m.Entries = make([]int16, len(m.byRow)*len(m.byCol))
	m.limbs = make([]int16, limbCount*max(len(m.byRow), len(m.byCol)))
	return m
}

// band returns the entries of the band that starts at the given row, and its part of byRow.
func (m *Int16Matrix) band(first int) ([]int16, []float64) {
	height := min(bandRows, len(m.byRow)-first)
	return m.Entries[first*len(m.byCol):][:height*len(m.byCol)], m.byRow[first:][:height]
}

// Row writes row i, times scale, to dst.
func (m *Int16Matrix) Row(dst []float64, i int, scale float64) {
	entries, band := m.band(i - i%bandRows)
	entries = entries[i%bandRows*stripCols:]
	for j := range dst[:m.cols] {
		dst[j] = scale * float64(entries[j/stripCols*stripCols*len(band)+j%stripCols])
	}
}

// Apply sets dst to M·x.
func (m *Int16Matrix) Apply(dst, x []float64) {
	clear(m.byCol[copy(m.byCol, x[:m.cols]):])
	clear(m.byRow)
	m.apply()
	copy(dst[:m.rows], m.byRow)
}

// Adjoint sets dst to Mᵀ·z.
func (m *Int16Matrix) Adjoint(dst, z []float64) {
	clear(m.byRow[copy(m.byRow, z[:m.rows]):])
	clear(m.byCol)
	m.adjoint()
	copy(dst[:m.cols], m.byCol)
}

func (m *Int16Matrix) applyPortable() {
	for first := 0; first < len(m.byRow); first += bandRows {
		entries, y := m.band(first)
		for j := 0; j < len(m.byCol); j += stripCols {
			x := [stripCols]float64(m.byCol[j:])
			for i := range y {
				e := (*[stripCols]int16)(entries)
				y[i] += (float64(e[0])*x[0] + float64(e[1])*x[1] + float64(e[2])*x[2] + float64(e[3])*x[3]) +
					(float64(e[4])*x[4] + float64(e[5])*x[5] + float64(e[6])*x[6] + float64(e[7])*x[7])
				entries = entries[stripCols:]
			}
		}
	}
}

func (m *Int16Matrix) adjointPortable() {
	for first := 0; first < len(m.byRow); first += bandRows {
		entries, z := m.band(first)
		for j := 0; j < len(m.byCol); j += stripCols {
			x := m.byCol[j:][:stripCols]
			x0, x1, x2, x3, x4, x5, x6, x7 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
			for _, v := range z {
				e := (*[stripCols]int16)(entries)
				x0, x1, x2, x3 = x0+float64(e[0])*v, x1+float64(e[1])*v, x2+float64(e[2])*v, x3+float64(e[3])*v
				x4, x5, x6, x7 = x4+float64(e[4])*v, x5+float64(e[5])*v, x6+float64(e[6])*v, x7+float64(e[7])*v
				entries = entries[stripCols:]
			}
			x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
		}
	}
}
