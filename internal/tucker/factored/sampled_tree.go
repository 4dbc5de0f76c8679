package factored

import (
	"cmp"
	"slices"

	"github.com/modewise/modewise/internal/numeric/kernel"
	"github.com/modewise/modewise/pkg/tensor"
)

// entries are the observed positions of a tensor.
type entries struct{ shape, positions []int }

// indices sets dst to every entry's index in mode k.
func (e entries) indices(dst []int32, k int) {
	n, stride := e.shape[k], tensor.Size(e.shape[k+1:])
	for i, position := range e.positions {
		dst[i] = int32(position / stride % n)
	}
}

// sortedBy lists the entries in the row-major order of a permutation of the modes.
func (e entries) sortedBy(modes []int) []int32 {
	order := make([]int32, len(e.positions))
	for i := range order {
		order[i] = int32(i)
	}
	// The positions ascend, so the last modes need no pass if they are in their own order.
	unsorted := len(modes) - 1
	for unsorted > 0 && modes[unsorted-1] < modes[unsorted] {
		unsorted--
	}
	if unsorted == 0 {
		return order
	}
	index, next := make([]int32, len(order)), make([]int32, len(order))
	for _, k := range slices.Backward(modes[:unsorted]) {
		e.indices(index, k)
		starts := make([]int32, e.shape[k]+1)
		for _, i := range index {
			starts[i+1]++
		}
		for i := range e.shape[k] {
			starts[i+1] += starts[i]
		}
		for _, entry := range order {
			next[starts[index[entry]]] = entry
			starts[index[entry]]++
		}
		order, next = next, order
	}
	return order
}

// entryTree has a level for each mode, and a node for each distinct beginning of an entry's indices.
type entryTree struct {
	// modes go from the shortest to the longest, which makes the fewest nodes.
	modes  []int
	levels []treeLevel
	// entry is the measurement that each node of the last level stands for.
	entry []int32
}

// Node i has the index index[i] in its level's mode, and the children first[i] up to first[i+1].
type treeLevel struct{ index, first []int32 }

func shortestFirst(shape []int) []int {
	modes := make([]int, len(shape))
	for k := range modes {
		modes[k] = k
	}
	slices.SortStableFunc(modes, func(a, b int) int { return cmp.Compare(shape[a], shape[b]) })
	return modes
}

func newEntryTree(e entries) entryTree {
	t := entryTree{modes: shortestFirst(e.shape), levels: make([]treeLevel, len(e.shape))}
	t.entry = e.sortedBy(t.modes)
	index, opens := make([]int32, len(t.entry)), make([]bool, len(t.entry))
	for depth, k := range t.modes {
		e.indices(index, k)
		// opens marks the entries that open a node of the level above.
		differs := func(i int) bool { return i == 0 || opens[i] || index[t.entry[i]] != index[t.entry[i-1]] }
		count := 0
		for i := range t.entry {
			if differs(i) {
				count++
			}
		}
		nodes, first := make([]int32, 0, count), []int32(nil)
		if depth > 0 {
			first = make([]int32, 0, len(t.levels[depth-1].index)+1)
		}
		for i, entry := range t.entry {
			if opens[i] {
				first = append(first, int32(len(nodes)))
			}
			if opens[i] = differs(i); opens[i] {
				nodes = append(nodes, index[entry])
			}
		}
		t.levels[depth].index = nodes
		if depth > 0 {
			first = append(first, int32(count))
			t.levels[depth-1].first = first
		}
	}
	return t
}

// permute sets dst to src with its modes reordered: mode k of dst is mode modes[k] of src.
func permute(dst, src *tensor.Dense, modes []int) {
	dst.Shape = dst.Shape[:0]
	for _, k := range modes {
		dst.Shape = append(dst.Shape, src.Shape[k])
	}
	dst.Resize(dst.Shape...)
	copyPermuted(dst.Data, src.Data, src.Shape, modes)
}

func copyPermuted(dst, src []float64, shape, modes []int) {
	if slices.IsSorted(modes) && modes[0] == len(shape)-len(modes) {
		copy(dst, src)
		return
	}
	n, stride := shape[modes[0]], tensor.Size(shape[modes[0]+1:])
	size := len(dst) / n
	if len(modes) == 2 {
		kernel.Copy(kernel.View(dst, n, size), kernel.Mat{Data: src, Rows: n, Cols: size, Stride: stride, Step: tensor.Size(shape[modes[1]+1:])})
		return
	}
	for i := range n {
		copyPermuted(dst[i*size:][:size], src[i*stride:], shape, modes[1:])
	}
}
