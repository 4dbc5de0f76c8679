package sketch

// ShortenBlock makes a small tensor take several blocks.
func (p *Pass) ShortenBlock(rows int) { p.block.Rows = min(p.block.Rows, rows) }
