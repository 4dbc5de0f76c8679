package gaps

import "github.com/modewise/modewise/pkg/tensor"

// pattern is where a tensor is known.
type pattern struct {
	shape, rank []int
	// index holds each known entry's index in each mode: that of entry e in mode k is index[k][e].
	index [][]int32
	// thin marks the slices that have been found to have too few entries.
	thin [][]bool
}

// Bytes is the working space of Find.
func Bytes(shape []int, known int) (bytes float64) {
	for _, n := range shape {
		bytes += 4*float64(known) + 40*float64(n)
	}
	return bytes + 4*float64(known)
}

// Find names the gaps that the entries at these row-major positions leave open at this rank, or returns nil.
func Find(shape, observed, rank []int) *Unfillable {
	p := &pattern{shape: shape, rank: rank}
	for k, n := range shape {
		stride, index := tensor.Size(shape[k+1:]), make([]int32, len(observed))
		for e, position := range observed {
			index[e] = int32(position / stride % n)
		}
		p.index, p.thin = append(p.index, index), append(p.thin, make([]bool, n))
	}
	found := none(len(shape))
	// A thin slice can fit its entries whatever the rest is, so they tell the other slices nothing.
	// The rounds are bounded, since a long chain of slices could cost one each.
	for round := 0; round < 8 && p.markThinSlices(); round++ {
		p.dropThinSlices()
	}
	for k, thin := range p.thin {
		for i := range thin {
			if thin[i] {
				found.Slices[k] = append(found.Slices[k], i)
			}
		}
		for other := range k {
			if blocks, split := p.blocks(other, k); split {
				found.Blocks = append(found.Blocks, blocks)
			}
		}
	}
	return found.orNil()
}

// markThinSlices reports whether it found new ones. A slice of mode k has rank[k] unknowns. Its entries give
// at most an equation each, and no more than the product over the other modes of the directions that they meet there.
func (p *pattern) markThinSlices() (found bool) {
	sorted := make([]int32, len(p.index[0]))
	// lastMet numbers the slice that met an index last, so that it is counted once for each.
	lastMet, number := make([][]int, len(p.shape)), 0
	for k, n := range p.shape {
		lastMet[k] = make([]int, n)
	}
	for k := range p.shape {
		starts := p.sortBy(k, sorted)
		for i, thin := range p.thin[k] {
			number++
			entries, equations := sorted[starts[i]:starts[i+1]], 1
			for other, index := range p.index {
				if other == k {
					continue
				}
				met := 0
				for e := 0; e < len(entries) && met < p.rank[other]; e++ {
					if last := &lastMet[other][index[entries[e]]]; *last != number {
						*last, met = number, met+1
					}
				}
				equations *= met
			}
			if !thin && min(len(entries), equations) < p.rank[k] {
				p.thin[k][i], found = true, true
			}
		}
	}
	return found
}

// sortBy lists the entries by their slice in mode k, and returns where each slice's begin.
func (p *pattern) sortBy(k int, sorted []int32) []int {
	starts := make([]int, p.shape[k]+2)
	for _, i := range p.index[k] {
		starts[i+2]++
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	for e, i := range p.index[k] {
		sorted[starts[i+1]] = int32(e)
		starts[i+1]++
	}
	return starts
}

func (p *pattern) dropThinSlices() {
	kept := 0
	for e := range p.index[0] {
		inThin := false
		for k, index := range p.index {
			inThin, index[kept] = inThin || p.thin[k][index[e]], index[e]
		}
		if !inThin {
			kept++
		}
	}
	for k := range p.index {
		p.index[k] = p.index[k][:kept]
	}
}

// blocks joins the indices of modes a and b that share an entry, and reports whether several groups remain.
func (p *pattern) blocks(a, b int) (found Blocks, split bool) {
	parent := make([]int, p.shape[a]+p.shape[b])
	for node := range parent {
		parent[node] = node
	}
	root := func(node int) int {
		for parent[node] != node {
			parent[node], node = parent[parent[node]], parent[node]
		}
		return node
	}
	for e, i := range p.index[a] {
		parent[root(p.shape[a]+int(p.index[b][e]))] = root(int(i))
	}
	// An index with no entry is in a thin slice, which is named already.
	groups := map[int]int{}
	for _, i := range p.index[a] {
		if _, known := groups[root(int(i))]; !known {
			groups[root(int(i))] = len(groups)
		}
	}
	for node := range parent {
		parent[node] = root(node)
	}
	for node := range parent {
		parent[node] = groups[parent[node]]
	}
	return Blocks{[2]int{a, b}, [2][]int{parent[:p.shape[a]], parent[p.shape[a]:]}}, len(groups) > 1
}
