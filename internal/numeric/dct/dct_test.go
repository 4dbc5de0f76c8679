package dct

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/modewise/modewise/internal/numeric/random"
)

func TestTransformMatchesTheCosineSumAtAnyLength(t *testing.T) {
	lengths := []int{251, 360, 625, 899, 1000, 4096, 62500, 251 * 251}
	for n := 1; n <= 70; n++ {
		lengths = append(lengths, n)
	}
	stream := random.New(1)
	for _, n := range lengths {
		signs, rows := stream.Signs(n), stream.Choose(min(n, 24), n)
		rows[0], rows[len(rows)-1] = 0, n-1
		x, y, back := make([]float64, n), make([]float64, len(rows)), make([]float64, n)
		stream.Normals(x)
		transform, matrix := New(signs, rows, 1.5), make([]float64, len(rows)*n)
		transform.Apply(y, x)
		transform.Adjoint(back, y)
		Matrix(matrix, signs, rows, 1.5)
		for i, k := range rows {
			want := 0.0
			for j := range n {
				entry := 1.5 * signs[j] * math.Sqrt(2/float64(n)) * math.Cos(math.Pi*float64(k*(2*j+1)%(4*n))/float64(2*n))
				if k == 0 {
					entry /= math.Sqrt2
				}
				if math.Abs(matrix[i*n+j]-entry) > 1e-14 {
					t.Fatalf("length %d: entry (%d, %d) is %g, want %g", n, k, j, matrix[i*n+j], entry)
				}
				want += entry * x[j]
				back[j] -= entry * y[i]
			}
			if !(math.Abs(y[i]-want) < 3e-13) {
				t.Fatalf("length %d: row %d is off by %g", n, k, y[i]-want)
			}
		}
		for j, gap := range back {
			if !(math.Abs(gap) < 3e-13) {
				t.Fatalf("length %d: the adjoint's entry %d is off by %g", n, j, gap)
			}
		}
	}
}

func TestSmoothLengthIsTheLeast(t *testing.T) {
	for n := 1; n < 3000; n++ {
		want := n
		for _, smooth := radices(want); !smooth; _, smooth = radices(want) {
			want++
		}
		if got := smoothLength(n); got != want {
			t.Fatalf("smoothLength(%d) = %d, want %d", n, got, want)
		}
	}
}

// The cosine sums above keep few rows, so their long transforms are pruned. With every row kept, none is.
func TestPrunedTransformMatchesTheWholeOne(t *testing.T) {
	stream := random.New(2)
	for _, n := range []int{40000, 90000, 270001, 2 * 81 * 250, 1 << 18} {
		signs, rows, every := stream.Signs(n), stream.Choose(n/5000, n), stream.Choose(n, n)
		few, whole := New(signs, rows, 1).Clone(), New(signs, every, 1).Clone()
		if few.pruned == nil || whole.pruned != nil {
			t.Fatalf("length %d does not compare the two paths", n)
		}
		x, got, all := make([]float64, n), make([]float64, len(rows)), make([]float64, n)
		stream.Normals(x)
		few.Apply(got, x)
		whole.Apply(all, x)
		kept, want := make([]float64, n), make([]float64, len(rows))
		for i, row := range rows {
			kept[row], want[i] = got[i], all[row]
		}
		few.Adjoint(x, got)
		whole.Adjoint(all, kept)
		if !floats.EqualApprox(got, want, 1e-12) || !floats.EqualApprox(x, all, 1e-12) {
			t.Errorf("length %d: off by %g, and the adjoint by %g", n, floats.Distance(got, want, 2), floats.Distance(x, all, 2))
		}
	}
}

// The first and second stages of the benchmark's cases.
func BenchmarkTransform(b *testing.B) {
	for _, size := range [][2]int{{72, 144}, {250, 1600}, {300, 1e4}, {600, 4e4}, {1000, 9e4}, {8000, 62500}, {8000, 63001}, {30000, 36e4}, {60000, 1e6}, {8000, 256e4}} {
		rows, cols, stream := size[0], size[1], random.New(1)
		x, y := stream.Signs(cols), make([]float64, rows)
		transform, back := New(stream.Signs(cols), stream.Choose(rows, cols), 1), make([]float64, cols)
		for way, run := range []func(){func() { transform.Apply(y, x) }, func() { transform.Adjoint(back, y) }} {
			b.Run(fmt.Sprintf("%dx%d/%s", rows, cols, []string{"apply", "adjoint"}[way]), func(b *testing.B) {
				for b.Loop() {
					run()
				}
				b.ReportMetric(Cost(rows, cols)*float64(b.N)/float64(b.Elapsed()), "Cost/ns")
			})
		}
	}
}
