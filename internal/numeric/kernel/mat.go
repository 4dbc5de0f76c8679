package kernel

// Mat is a view of a matrix: entry (i, j) is Data[i*Stride+j*Step].
type Mat struct {
	Data         []float64
	Rows, Cols   int
	Stride, Step int
}

// View reads data as a row-major matrix.
func View(data []float64, rows, cols int) Mat {
	return Mat{data[:rows*cols], rows, cols, cols, 1}
}

// T is the transpose, sharing the data.
func (m Mat) T() Mat { return Mat{m.Data, m.Cols, m.Rows, m.Step, m.Stride} }

// Block is the rows×cols part whose first entry is (i, j).
func (m Mat) Block(i, j, rows, cols int) Mat {
	if rows == 0 || cols == 0 {
		return Mat{nil, rows, cols, m.Stride, m.Step}
	}
	return Mat{m.Data[i*m.Stride+j*m.Step:], rows, cols, m.Stride, m.Step}
}

// Row is row i of a matrix whose rows are contiguous.
func (m Mat) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// checkBounds stands in for the checks that SIMD code skips.
func (m *Mat) checkBounds() { _ = m.Data[(m.Rows-1)*m.Stride+(m.Cols-1)*m.Step] }

// Copy sets dst, whose rows are contiguous, to src.
func Copy(dst, src Mat) {
	if dst.Rows != src.Rows || dst.Cols != src.Cols || dst.Step != 1 {
		panic("kernel: shape mismatch")
	}
	if dst.Rows == 0 || dst.Cols == 0 {
		return
	}
	dst.checkBounds()
	src.checkBounds()
	copyMat(&dst, &src)
}

func copyPortable(dst, src *Mat) {
	for i := range dst.Rows {
		to, from, step := dst.Row(i), src.Data[i*src.Stride:], src.Step
		if step == 1 {
			copy(to, from)
			continue
		}
		for j := range to {
			to[j] = from[j*step]
		}
	}
}
