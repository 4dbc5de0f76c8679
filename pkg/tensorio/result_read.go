package tensorio

import (
	"encoding/json"
	"fmt"

	"github.com/modewise/modewise/internal/base/fault"
	"github.com/modewise/modewise/internal/formats/array"
	"github.com/modewise/modewise/pkg/tensor"
)

// ReadResult decodes a stored result, or anybody's core and factors, and does not expand it.
// It gives the Tucker form, Spec, Status, Verdict and Unfillable. The budget is as in [Options].
func ReadResult(content []byte, fileName string, budget int64) (*Result, error) {
	r, err := readResult(content, array.NewSession(budget, ""))
	if err != nil {
		return nil, cannotRead(fileName, err)
	}
	return r, nil
}

func readResult(content []byte, s *array.Session) (*Result, error) {
	file, err := open(content, s)
	if err != nil {
		return nil, err
	}
	arrays, err := file.arrays(s)
	if err != nil {
		return nil, err
	}
	stored := store{arrays: array.Index(arrays), session: s}
	if format, err := stored.format(); err != nil {
		return nil, err
	} else if format != resultFormat && !stored.hasTucker() {
		return nil, fault.Errorf("not-a-result", nil, `it is no result, which is a .npz or .mat file with "core" and its factors`)
	}
	return stored.result()
}

func (s *store) result() (*Result, error) {
	t := &tensor.Tucker{Core: s.dense("core"), Factors: s.numbered(factorPattern)}
	if t.Factors == nil {
		t.Factors = s.numbered("factors{%d}")
	}
	if t.Core == nil {
		s.failf("core", `this result has no "core"`)
	}
	r := &Result{Tucker: t, Spec: s.text("spec"), Status: s.text("status"), Verdict: s.text("verdict")}
	if gaps := s.text("unfillable"); gaps != "" && json.Unmarshal([]byte(gaps), &r.Unfillable) != nil {
		s.failf("unfillable", `"unfillable" is damaged: save the result again`)
	}
	if s.err != nil {
		return nil, s.err
	}
	// MATLAB drops trailing sizes of 1.
	for len(t.Core.Shape) < len(t.Factors) {
		t.Core.Shape = append(t.Core.Shape, 1)
	}
	if _, err := array.TuckerShape(t); err != nil {
		return nil, err
	}
	return r, array.CheckFactors(t.Core.Data, t.Factors)
}

// expandedResult reads a result as the tensor that it stands for.
func (s *store) expandedResult() (*Data, error) {
	r, err := s.result()
	if err != nil {
		return nil, err
	}
	s.session.Notef("result-expanded", fault.Details{"rank": r.Tucker.Core.Shape},
		"The file holds a result, a %s core with its factors, and was expanded to the tensor that they stand for.", array.ShapeText(r.Tucker.Core.Shape))
	if r.Status == unfinishedStatus {
		s.session.Notef("result-unfinished", nil, "It was saved before its run had ended.")
	}
	if r.Unfillable != nil {
		s.session.Notef("result-unfillable", nil, "Its data did not determine some of the gaps, so its values there mean nothing.")
	}
	data := &Data{Result: r}
	if data.Tensor, err = s.session.Expand(r.Tucker); err != nil {
		return nil, err
	}
	names := s.names(data.Tensor.Shape)
	data.Modes, data.Labels, r.Modes, r.Labels = names.Modes, names.Labels, names.Modes, names.Labels
	return data, s.err
}

// names reads the mode names and labels, and leaves out any that do not fit the shape.
func (s *store) names(shape []int) (names array.Names) {
	names.Modes = s.texts("modes", "modes{%d}", len(shape))
	labels := make([][]string, len(shape))
	for k, size := range shape {
		if labels[k] = s.texts(fmt.Sprintf(labelsPattern, k+1), fmt.Sprintf("labels{%d}{%%d}", k+1), size); labels[k] != nil {
			names.Labels = labels
		} else {
			labels[k] = []string{}
		}
	}
	return names
}
