package figures

import (
	"math"
	"testing"
)

func (p Place) minus(q Place) Place { return Place{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }
func (p Place) dot(q Place) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }
func (p Place) length() float64     { return math.Sqrt(p.dot(p)) }

// misfit is that of coneProblem, written in the picture's coordinates.
func misfit(p, truth Place) float64 {
	e := p.minus(truth)
	a, b, c := (e[2]+e[0])/math.Sqrt2, e[1]/math.Sqrt2, (e[2]-e[0])/math.Sqrt2
	measured := Place{1.1 * a, 1.2 * b, 0.4 * c}
	return measured.dot(measured) / 2
}

// Each arrow is checked by the geometry of a cone alone, at every angle that the page offers.
func TestTheConesArrowsAreWhatTheArticleCallsThem(t *testing.T) {
	for angle := 20.0; angle <= 100; angle += 5 {
		for _, weighted := range []bool{false, true} {
			cone := must(DescendCone(ConeRequest{angle, weighted}))
			near(t, "the number of steps", float64(len(cone.Steps)), coneSteps, 0)
			retracted := func(s ConeStep) float64 { return s.Next.minus(s.Stepped).length() / s.Stepped.minus(s.Point).length() }
			if first, last := retracted(cone.Steps[0]), retracted(cone.Steps[coneSteps-1]); last > first/2 {
				t.Errorf("at %g°, the retraction goes from %g of the step to %g", angle, first, last)
			}
			for l, step := range cone.Steps {
				checkConeStep(t, step, cone.Truth)
				if l > 0 && step.Point != cone.Steps[l-1].Next {
					t.Errorf("at %g°, step %d does not begin where the last ended", angle, l)
				}
				if !weighted {
					near(t, "the step over the projection", step.Stepped.minus(step.Point).dot(step.Projected.minus(step.Point)),
						step.Alpha*step.ProjectedNorm*step.ProjectedNorm, 1e-12)
				}
			}
		}
	}
}

func checkConeStep(t *testing.T, s ConeStep, truth Place) {
	t.Helper()
	x, normal := s.Point, Place{s.Point[0], s.Point[1], -s.Point[2]}
	near(t, "the iterate's height", x[2], math.Hypot(x[0], x[1]), 1e-12)
	for _, tangent := range []Place{s.Plane[0], s.Plane[1], s.Projected.minus(x), s.Stepped.minus(x)} {
		near(t, "a tangent's part across the cone", tangent.dot(normal), 0, 1e-12)
	}
	for _, axis := range s.Plane {
		near(t, "the length of the plane's axis", axis.length(), 1, 1e-12)
		near(t, "what the projection drops of the plane", s.Downhill.minus(s.Projected).dot(axis), 0, 1e-12)
	}
	for i := range x {
		before, after := x, x
		before[i], after[i] = x[i]-0.5, x[i]+0.5
		near(t, "the gradient", x[i]-s.Downhill[i], misfit(after, truth)-misfit(before, truth), 1e-12)
	}
	mirrored := s.Stepped.minus(x.minus(s.Stepped))
	near(t, "the misfit at twice the exact step", misfit(mirrored, truth), misfit(x, truth), 1e-12)

	radius := math.Hypot(s.Stepped[0], s.Stepped[1])
	height := (radius + s.Stepped[2]) / 2
	nearest := Place{s.Stepped[0] * height / radius, s.Stepped[1] * height / radius, height}
	near(t, "the next iterate's distance from the cone's nearest point", s.Next.minus(nearest).length(), 0, 1e-10)
	near(t, "the eigenvalue that is cut", -s.Eigenvalues[1], s.Next.minus(s.Stepped).length(), 1e-10)
	near(t, "the error", s.Errors[1], s.Next.minus(truth).length()/truth.length(), 1e-10)
	if s.Errors[1] >= s.Errors[0] {
		t.Errorf("the error goes from %g to %g", s.Errors[0], s.Errors[1])
	}
}
