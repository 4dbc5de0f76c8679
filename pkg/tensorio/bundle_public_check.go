package tensorio

// Check verifies all that the documentation of Bundle promises.
func (b *Bundle) Check() error { return b.check() }
