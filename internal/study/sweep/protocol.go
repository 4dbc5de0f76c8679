package sweep

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/modewise/modewise/internal/base/catalogue"
	"github.com/modewise/modewise/internal/base/limits"
	"github.com/modewise/modewise/internal/base/strictjson"
)

// The values of the key `recovery`.
const byTarget, byVerdict = "target", "verdict"

// Protocol is what all runs of a sweep share. Results may be pooled only where it is the same.
type Protocol struct {
	// A run has recovered the tensor if it reaches TargetError within MaxIterations,
	// unless its series or the axis sets others. With ByVerdict, TargetError may be 0.
	TargetError   float64 `json:"targetError"`
	MaxIterations int     `json:"maxIterations"`
	// ByVerdict says that a run has recovered the tensor if its verdict is a success.
	ByVerdict bool `json:"byVerdict"`
	// CurveSeconds, unless 0, keeps each run's error against time, and ends the run after so long.
	CurveSeconds float64 `json:"curveSeconds"`
	// Axis is the key of the spec that a problem's Value sets, or "" where the axis is p.
	Axis string `json:"axis"`

	dataDigest string
	// spec holds the other keys of the sweep's spec. They are the planner's to check.
	spec map[string]any
}

func (f *File) readSpec(text json.RawMessage, recovery string) error {
	protocol := &f.Protocol
	o := strictjson.OpenPart(text, "spec")
	f.firstSeed = *cmp.Or(o.Whole("seed", 0, limits.MaxSeed), new(int64(catalogue.DefaultSeed)))
	protocol.MaxIterations = cmp.Or(o.Count("maxIterations", limits.MaxIterations), defaultMaxIterations)
	const wantTarget = "a number between 0 and 1: the error that counts as recovery"
	hasTarget := o.Take("targetError", &protocol.TargetError, wantTarget)
	o.Require(!hasTarget || (protocol.TargetError > 0 && protocol.TargetError < 1), "targetError", wantTarget)
	// The paper's target says nothing about data, whose own rank sets a floor.
	protocol.ByVerdict = recovery == byVerdict || (recovery == "" && f.Data != "" && !hasTarget)
	if !hasTarget && !protocol.ByVerdict {
		protocol.TargetError = defaultTargetError
	}
	const varied = "left out, since the panels and series set it"
	o.Require(!o.Has("method"), "method", varied)
	var operator map[string]json.RawMessage
	o.Take("operator", &operator, wantObject)
	if f.version == 1 {
		for _, key := range []string{"shape", "rank"} {
			o.Require(!o.Has(key), key, varied)
		}
		for _, key := range []string{"kind", "ensemble", "m", "p"} {
			o.Require(operator[key] == nil, "operator."+key, varied)
		}
	}
	f.shared.Shape, f.shared.Rank = o.Counts("shape", limits.MaxSize), o.Counts("rank", limits.MaxSize)
	if err := o.Fault(); err != nil {
		return err
	}
	if err := json.Unmarshal(text, &protocol.spec); err != nil {
		return refuse("spec", fmt.Sprintf("holds a number that is out of range: %v", err))
	}
	if parent, key := within(protocol.spec, f.axisKey); parent[key] != nil {
		return refuse("spec."+f.axisKey, "must be left out, since the axis sets it")
	}
	for _, key := range []string{"seed", "targetError", "maxIterations", "shape", "rank"} {
		delete(protocol.spec, key)
	}
	return f.takeOperator()
}

// takeOperator moves the keys that panels and series could set out of the shared spec.
func (f *File) takeOperator() error {
	operator, _ := f.Protocol.spec["operator"].(map[string]any)
	if len(operator) == 0 {
		return nil
	}
	o := strictjson.OpenPart(mustMarshal(operator), "spec.operator")
	f.shared.kind, f.shared.Ensemble = o.Choice("kind", kinds...), o.Choice("ensemble", ensembles...)
	if p := o.Count("p", limits.MaxMeasurements); p != 0 {
		f.shared.p = []int{p}
	}
	// Here a list has a number for each group, and stays.
	if m := distinct(o.Counts("m", limits.MaxMeasurements)); !o.IsList("m") {
		f.shared.m = m
		delete(operator, "m")
	}
	for _, key := range []string{"kind", "ensemble", "p"} {
		delete(operator, key)
	}
	if len(operator) == 0 {
		delete(f.Protocol.spec, "operator")
	}
	return o.Fault()
}

// within returns the object of a spec that holds a key such as "truth.rank", if there is one, and the key's last part.
func within(spec map[string]any, path string) (parent map[string]any, key string) {
	outer, key, nested := strings.Cut(path, ".")
	if !nested {
		return spec, path
	}
	parent, _ = spec[outer].(map[string]any)
	return parent, key
}

// put sets a key such as "truth.rank", and leaves the inner objects that were there as they were.
func put(object map[string]any, path string, value any) {
	key, rest, nested := strings.Cut(path, ".")
	if nested {
		earlier, _ := object[key].(map[string]any)
		inner := map[string]any{}
		maps.Copy(inner, earlier)
		put(inner, rest, value)
		value = inner
	}
	object[key] = value
}

func (p Protocol) equal(other Protocol) bool {
	return reflect.DeepEqual(p, other)
}

// Spec returns the spec, as JSON, of one method's run on a problem.
func (p Protocol) Spec(problem Problem, method Method) json.RawMessage {
	return mustMarshal(p.specOf(problem, method))
}

func (p Protocol) specOf(problem Problem, method Method) map[string]any {
	spec := map[string]any{}
	maps.Copy(spec, p.spec)
	for path, value := range map[string]any{
		"shape": problem.Shape, "rank": problem.Rank, "method": method.Name,
		"operator.kind": problem.Kind, "operator.ensemble": problem.Ensemble, "operator.m": problem.M, "operator.p": problem.P,
		"targetError": p.TargetError, "maxIterations": float64(p.MaxIterations),
	} {
		if !reflect.ValueOf(value).IsZero() {
			put(spec, path, value)
		}
	}
	spec["seed"] = problem.Seed
	if len(problem.Rank) == 1 {
		spec["rank"] = problem.Rank[0]
	}
	if problem.Value != nil {
		put(spec, p.Axis, *problem.Value)
		if p.Axis == "shape" {
			spec["shape"] = slices.Repeat([]float64{*problem.Value}, problem.Order)
		}
	}
	maps.Copy(spec, method.Keys.values())
	return spec
}

// Describe gives all of a problem but its seed in words.
func (p Protocol) Describe(problem Problem) string {
	words := problem.words(problem.Kind != catalogue.Entries)
	if problem.Kind != catalogue.TwoStage {
		words = append(words, problem.Kind)
	}
	if problem.M > 0 {
		words = append(words, fmt.Sprint("m ", problem.M))
	}
	if problem.P > 0 {
		words = append(words, fmt.Sprint("p ", problem.P))
	}
	if problem.Value != nil {
		words = append(words, p.Axis+" "+Number(*problem.Value))
	}
	return strings.Join(words, ", ")
}

// digest tells one tensor from another, so that results on different data are not pooled.
func digest(shape []int, values []float64) string {
	hash := fnv.New64a()
	hash.Write([]byte(join(shape, ",")))
	var word [8]byte
	for _, value := range values {
		if math.IsNaN(value) {
			value = math.NaN()
		}
		binary.LittleEndian.PutUint64(word[:], math.Float64bits(value))
		hash.Write(word[:])
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}

// mustMarshal encodes values that hold only finite numbers, text and valid JSON.
func mustMarshal(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}
