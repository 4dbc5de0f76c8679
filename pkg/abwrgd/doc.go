// Package abwrgd recovers a tensor of low multilinear rank from linear
// measurements, by the adaptive block-weighted Riemannian gradient descent of
// Zhou and Zhang, by the methods that they compare it with, and by two that go
// beyond their paper.
//
// [Solver.Run] solves a [Problem], or [Solver.Step] does a step at a time. The [Status] then says why it stopped.
// A [Rule] replaces the paper's weights and step with your own.
// The solver sees only the operator and the measurements, never the truth. Once it is
// warm, a step at a fixed rank allocates nothing.
package abwrgd
