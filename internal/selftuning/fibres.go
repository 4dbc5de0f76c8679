package selftuning

import "slices"

// wholeFibres tells, for each mode, whether every fibre along it is either known whole or not at all,
// as the colours of a picture's pixels are.
func wholeFibres(shape, observed []int) []bool {
	known := observed
	if !slices.IsSorted(known) {
		known = slices.Sorted(slices.Values(known))
	}
	whole, stride := make([]bool, len(shape)), 1
	for k, n := range slices.Backward(shape) {
		whole[k] = len(known)%n == 0 && !slices.ContainsFunc(known, func(position int) bool {
			i := position / stride % n
			_, hasNext := slices.BinarySearch(known, position+((i+1)%n-i)*stride)
			return !hasNext
		})
		stride *= n
	}
	return whole
}
