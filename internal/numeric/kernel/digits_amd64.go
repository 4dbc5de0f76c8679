package kernel

//go:noescape
func rowSums(lanes *[panelRows][4]float64, panel []int16, gap int, low, high []int16)

//go:noescape
func addColumnSums(limbs []int32, panel []int16, gap int, weights *[2][panelRows]int16)

//go:noescape
func joinLimbs(total []float64, limbs []int32, unit float64)
