package selftuning

import "slices"

// wholeFibres tells, for each mode, whether every fibre along it is either known whole or not at all,
// as the colours of a picture's pixels are. The observed positions ascend.
func wholeFibres(shape, observed []int) []bool {
	whole, stride := make([]bool, len(shape)), 1
	for k, n := range slices.Backward(shape) {
		whole[k] = len(observed)%n == 0 && !slices.ContainsFunc(observed, func(position int) bool {
			i := position / stride % n
			_, hasNext := slices.BinarySearch(observed, position+((i+1)%n-i)*stride)
			return !hasNext
		})
		stride *= n
	}
	return whole
}
