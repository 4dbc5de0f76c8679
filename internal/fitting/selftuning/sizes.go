package selftuning

const largestDefaultRank, largestDefaultCore = 48, 1 << 17

// DefaultMaxRank is the cap that keeps the core small enough to be fitted quickly.
func DefaultMaxRank(shape []int) int {
	most := largestDefaultRank
	for most > 2 && product(Ranks(shape, most)) > largestDefaultCore {
		most--
	}
	return most
}

// Ranks is the largest rank that the fit can reach in each mode. A maxRank of 0 means the default.
func Ranks(shape []int, maxRank int) []int {
	if maxRank == 0 {
		maxRank = DefaultMaxRank(shape)
	}
	rank := make([]int, len(shape))
	for k, n := range shape {
		rank[k] = min(n, maxRank)
	}
	all := product(rank)
	for k, r := range rank {
		rank[k] = int(min(float64(r), all/float64(r)+0.5))
	}
	return rank
}

func product(sizes []int) float64 {
	all := 1.0
	for _, n := range sizes {
		all *= float64(n)
	}
	return all
}

// Bytes bounds the memory of a Solver for p measurements, without its evaluator.
func Bytes(shape []int, maxRank int, p float64) float64 {
	rank := Ranks(shape, maxRank)
	parameters, rows := product(rank), 0.0
	for k, n := range shape {
		parameters, rows = parameters+float64(n)*float64(rank[k]), rows+float64(n)
	}
	folds := float64(foldCount(int(min(p, 1e8))))
	// Four candidates, the steps that L-BFGS remembers, and the scratch space of all the parts.
	return 8 * (10*p + (4*folds+35)*parameters + (folds+10)*rows)
}

// PatternBytes is what New needs for a moment to find the shapes of the gaps between p entries.
// It is 0 where the tensor is so large and so sparse that New takes them to be scattered.
func PatternBytes(shape []int, p float64) float64 {
	if cells := product(shape); cells <= max(1<<22, 32*p) {
		return 24 * cells
	}
	return 0
}
