package abwrgd

import (
	"math"

	"github.com/modewise/modewise/internal/numeric/linalg"
	"github.com/modewise/modewise/pkg/tensor"
)

// WeightDeviation is ρ = max |ωₖ − 1|: how far a step's weights are from those of plain RGD.
func WeightDeviation(weights []float64) (rho float64) {
	for _, weight := range weights {
		rho = max(rho, math.Abs(weight-1))
	}
	return rho
}

// DeviationBound is ρ_η(Γ): the largest [WeightDeviation] that η allows, for
// a tensor of this order, while no block of the gradient has a norm above Γ.
func DeviationBound(order int, eta, blockNorm float64) float64 {
	d, s := float64(order), math.Hypot(blockNorm, eta)
	// This is d(S − η)/(S + dη), in a form that does not cancel when Γ ≪ η.
	return d * (blockNorm / (s + eta)) * (blockNorm / (s + d*eta))
}

// Theorem holds what the paper's theorem of local linear convergence assumes.
// Its rates bound the factor by which a step multiplies the error, so they promise
// something only below 1. They are +Inf unless Delta and Rho lie in [0, 1).
type Theorem struct {
	Order int
	// Norm is ‖T‖, and Sigma the least of the σ_r of T's unfoldings.
	Norm, Sigma float64
	// Delta is δ, the operator's restricted isometry constant at rank 2r.
	Delta float64
	// Rho is ρ⋆, the [WeightDeviation] that is tolerated.
	Rho float64
}

// TheoremFor reads Order, Norm and Sigma from a truth. Delta and Rho are the caller's to set.
func TheoremFor(truth *tensor.Tucker) Theorem {
	core := truth.Orthonormal().Core
	t := Theorem{Order: len(core.Shape), Norm: core.Norm(), Sigma: math.Inf(1)}
	var svd linalg.SVD
	for k, r := range truth.Core.Shape {
		if r > core.Shape[k] || r*core.Shape[k] > len(core.Data) {
			t.Sigma = 0
			break
		}
		svd.Leading(new(tensor.Dense), core.Unfold(k).Mat(), r)
		t.Sigma = min(t.Sigma, svd.Values[r-1])
	}
	return t
}

// truncationLoss is √d + 1, the price of the HOSVD's not being the nearest point of rank r.
func (t Theorem) truncationLoss() float64 { return math.Sqrt(float64(t.Order)) + 1 }

// curvature is (2ᵈ − 1)/σ. Times the squared error, it bounds the part of T outside the tangent space.
func (t Theorem) curvature() float64 { return (math.Exp2(float64(t.Order)) - 1) / t.Sigma }

// StartRadius is (√d + 1)·δ·‖T‖, which bounds the error of the start H_r(L*y).
func (t Theorem) StartRadius() float64 { return t.truncationLoss() * t.Delta * t.Norm }

// Eta is the paper's choice of η. It, or any larger, keeps the weights within Rho of 1 while the error is at most radius.
func (t Theorem) Eta(radius float64) float64 {
	d := float64(t.Order)
	return (1 + t.Delta) * radius * math.Sqrt(d/(2*(1+d)*t.Rho))
}

// LocalRate is γ_R, for iterates within radius of the truth.
func (t Theorem) LocalRate(radius float64) float64 {
	delta, rho := t.Delta, t.Rho
	if !(delta >= 0 && delta < 1 && rho >= 0 && rho < 1 && t.Sigma > 0) {
		return math.Inf(1)
	}
	return 2 * t.truncationLoss() / ((1 - delta) * (1 - rho)) * (delta + rho + (1+delta*rho)*t.curvature()*radius)
}

// Rate is γ_w, for a run from the start H_r(L*y).
func (t Theorem) Rate() float64 { return t.LocalRate(t.StartRadius()) }

// UnweightedRate is γ_u, the Rate of plain RGD. It is never above γ_w: the theorem sees no gain in the weights.
func (t Theorem) UnweightedRate() float64 {
	t.Rho = 0
	return t.Rate()
}

// AsymptoticRate is 2(√d + 1)·δ/(1 − δ), which holds in the limit, with or without weights.
func (t Theorem) AsymptoticRate() float64 {
	t.Rho = 0
	return t.LocalRate(0)
}

// LargestDelta is the δ at which Rate reaches 1, so that any smaller is admissible.
// It is 0 if none is, as when Rho is 1/(2√d + 3) or more. It does not read Delta.
func (t Theorem) LargestDelta() float64 {
	if t.Delta = 0; !(t.Rate() < 1) {
		return 0
	}
	// γ_w = 1 is the quadratic aδ² + bδ = c.
	front, growth := 2*t.truncationLoss(), t.curvature()*t.truncationLoss()*t.Norm
	a, b, c := front*growth*t.Rho, front*(1+growth)+1-t.Rho, 1-t.Rho-front*t.Rho
	return 2 * c / (b + math.Sqrt(b*b+4*a*c))
}
