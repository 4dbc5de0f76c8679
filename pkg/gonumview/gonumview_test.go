package gonumview_test

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/modewise/modewise/internal/tucker/tensortest"
	"github.com/modewise/modewise/pkg/gonumview"
	"github.com/modewise/modewise/pkg/tensor"
)

func Example() {
	t := &tensor.Dense{Shape: []int{2, 2, 2}, Data: []float64{0, 1, 2, 3, 4, 5, 6, 7}}
	unfolding := gonumview.Unfolding(t, 1)
	fmt.Println(mat.Formatted(unfolding))

	y := make([]float64, 2)
	gonumview.Operator(unfolding).Apply(y, []float64{1, 1, 1, 1})
	fmt.Println(y)
	// Output:
	// ⎡0  1  4  5⎤
	// ⎣2  3  6  7⎦
	// [10 18]
}

func TestViewsShareTheEntriesOfTheUnfolding(t *testing.T) {
	tensortest.Trials(t, 40, func(s tensortest.Source) {
		shape, _ := s.Sizes()
		x, k := s.Dense(shape...), s.IntN(len(shape))
		view := gonumview.Unfolding(x, k)
		x.Data[0] = 7
		if !mat.Equal(view, gonumview.Matrix(x.Unfold(k))) {
			t.Error("the view differs from the unfolding")
		}
		tensortest.Close(t, "the transpose", gonumview.Dense(view.T()).Data, x.Unfold(k).Unfold(1).Data, 0)
	})
}

func TestGonumMatStaysOutOfTheWasmBinary(t *testing.T) {
	list := exec.Command("go", "list", "-deps", "../../wasm")
	list.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	output, err := list.Output()
	packages := strings.Fields(string(output))
	if err != nil || !slices.Contains(packages, "gonum.org/v1/gonum/blas") || slices.Contains(packages, "gonum.org/v1/gonum/mat") {
		t.Errorf("the binary imports %v (%v)", packages, err)
	}
}
