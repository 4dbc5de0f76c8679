//go:build js && wasm && !lean

package main

import "github.com/modewise/modewise/internal/study/figures"

// The article's figures are small, so their numbers cross as plain JSON.
func init() {
	handle("figure.measurements", figures.Measurements)
	handle("figure.truncation", figures.Truncate)
	handle("figure.storage", figures.MeasureStorage)
	handle("figure.iteration", figures.Dissect)
	handle("figure.deviation", figures.TraceDeviation)
	handle("figure.promise", figures.EvaluatePromise)
	handle("figure.rates", figures.CompareRates)
	handle("figure.cone", figures.DescendCone)
	handle("figure.zigzag", figures.TraceZigzag)
	handle("figure.scales", figures.CompareScales)
}
