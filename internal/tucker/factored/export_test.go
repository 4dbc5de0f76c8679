package factored

// Transforms counts the groups that are applied by their transform at the bound rank.
func Transforms(e Evaluator) (count int) {
	for _, g := range groupedIn(e).groups {
		if _, ok := g.contraction.(*transformedGroup); ok {
			count++
		}
	}
	return count
}
