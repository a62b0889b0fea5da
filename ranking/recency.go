package ranking

import "math"

// Recency says how much an event counts, by its age.
type Recency struct {
	Steps       float64 // N: how many intervals count extra; 0 when every event counts 1
	StepSeconds float64 // the length of an interval
	Scale       float64 // S: what the newest events count
}

// Recency works out the badge's weighting.
func (b Badge) Recency() Recency {
	step := b.ImportanceInterval.Seconds()
	if !b.Info().OverTime || b.ImportanceHorizon.IsZero() || step == 0 {
		return Recency{}
	}
	r := Recency{Steps: max(1, math.Floor(b.ImportanceHorizon.Seconds()/step+0.5)), StepSeconds: step, Scale: b.ImportanceScale}
	if r.Scale == 0 {
		r.Scale = max(r.Steps, 2)
	}
	return r
}

// Slope is how much less an event counts for each interval of age.
func (r Recency) Slope() float64 { return (r.Scale - 1) / max(r.Steps-1, 1) }

// Weight is what an event counts when k whole intervals have passed since it.
func (r Recency) Weight(k float64) float64 {
	if k >= r.Steps {
		return 1
	}
	return r.Scale - k*r.Slope()
}
