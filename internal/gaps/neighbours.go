package gaps

import (
	"slices"

	"github.com/modewise/modewise/internal/kernel"
	"github.com/modewise/modewise/pkg/tensor"
)

// Below this correlation, a slice's neighbours tell next to nothing about it.
const leastAgreement = 0.25

// Bridging gives those of the smoothed modes along which the fit's neighbouring slices agree.
// Smoothing may be chosen for a faint component's sake, and then fills no slice.
func Bridging(fit *tensor.Tucker, smoothed []int) []int {
	return slices.DeleteFunc(slices.Clone(smoothed), func(k int) bool { return agreement(fit, k) < leastAgreement })
}

// agreement is the correlation of neighbouring slices about the mean slice. The factors must be orthonormal.
func agreement(fit *tensor.Tucker, k int) float64 {
	var gram tensor.Dense
	unit := tensor.New(fit.Core.Shape...)
	kernel.Axpy(unit.Data, 1/max(fit.Core.Norm(), 1e-300), fit.Core.Data)
	gram.SetCross(unit, unit, k)
	rows, weighted := fit.Factors[k].Mat(), fit.Factors[k].ModeProduct(1, &gram).Mat()
	n, mean, weightedMean := float64(rows.Rows), make([]float64, rows.Cols), make([]float64, rows.Cols)
	var squares, steps float64
	for i := range rows.Rows {
		kernel.Axpy(mean, 1/n, rows.Row(i))
		kernel.Axpy(weightedMean, 1/n, weighted.Row(i))
		squares += kernel.Dot(rows.Row(i), weighted.Row(i))
		for j := 0; i > 0 && j < rows.Cols; j++ {
			steps += (rows.Row(i)[j] - rows.Row(i - 1)[j]) * (weighted.Row(i)[j] - weighted.Row(i - 1)[j])
		}
	}
	spread := squares - n*kernel.Dot(mean, weightedMean)
	if spread <= 1e-12*squares {
		return 1
	}
	return 1 - steps/(2*spread)
}
