//go:build js && wasm && !lean

package main

import (
	"github.com/modewise/modewise/internal/tucker/loadings"
	"github.com/modewise/modewise/pkg/tensor"
)

func init() { handle("factors", leadingFactors) }

type factorsRequest struct {
	Core    jsTensor   `json:"core"`
	Factors []jsTensor `json:"factors"`
	Count   int        `json:"count"`
}

type modeFactors struct {
	Vectors *jsTensor `json:"vectors"`
	Shares  []float64 `json:"shares"`
}

func leadingFactors(r factorsRequest) ([]modeFactors, error) {
	tucker := &tensor.Tucker{Core: r.Core.dense()}
	for _, factor := range r.Factors {
		tucker.Factors = append(tucker.Factors, factor.dense())
	}
	modes, err := loadings.Leading(tucker, r.Count)
	reply := make([]modeFactors, len(modes))
	for k, mode := range modes {
		reply[k] = modeFactors{toJS(mode.Vectors), mode.Shares}
	}
	return reply, err
}
