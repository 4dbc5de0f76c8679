package factored

// Transforms counts the groups that are applied by their transform at the bound rank.
func Transforms(e Evaluator) (count int) {
	for _, g := range groupedIn(e).groups {
		if g.route != byEntries {
			count++
		}
	}
	return count
}

// MultipliesCoreFirst tells whether a group takes that route at the bound rank.
func MultipliesCoreFirst(e Evaluator) bool { return groupedIn(e).slicedAt != none }
