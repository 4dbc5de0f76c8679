package dct

import (
	"fmt"
	"math"
	"testing"

	"github.com/modewise/modewise/internal/random"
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

func BenchmarkTransform(b *testing.B) {
	for _, m := range []int{250, 251} {
		stream := random.New(1)
		x, y := stream.Signs(m*m), make([]float64, 8000)
		transform, back := New(stream.Signs(m*m), stream.Choose(len(y), m*m), 1), make([]float64, m*m)
		b.Run(fmt.Sprintf("%d^2/apply", m), func(b *testing.B) {
			for b.Loop() {
				transform.Apply(y, x)
			}
		})
		b.Run(fmt.Sprintf("%d^2/adjoint", m), func(b *testing.B) {
			for b.Loop() {
				transform.Adjoint(back, y)
			}
		})
	}
}
