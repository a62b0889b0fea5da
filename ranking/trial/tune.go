package trial

import (
	"slices"

	"laurel/ranking"
)

const (
	// minGain is the least gain for which a setting is changed.
	minGain = 0.001
	// maxRounds limits the passes over the settings.
	maxRounds = 3
)

// Multipliers are the values of MPIM that are tried.
func Multipliers() []float64 { return []float64{1.05, 1.1, 1.2, 1.5, 2} }

// Percentiles are the percentiles that are tried.
func Percentiles() []float64 { return []float64{50, 75, 90, 95} }

// Settings are what tuning may change.
type Settings struct {
	MPIM   float64
	Badges []Dials
}

// Dials are one badge's settings.
type Dials struct {
	Weight     int
	Percentile float64
}

// Knob lists the settings that differ from the given ones in one respect.
type Knob func(Settings) []Settings

// MultiplierKnob varies the multiplier.
func MultiplierKnob(s Settings) []Settings {
	var choices []Settings
	for _, s.MPIM = range Multipliers() {
		choices = append(choices, s)
	}
	return choices
}

// WeightKnob varies a badge's weight. Only the ratios of weights matter, so it halves and doubles.
func WeightKnob(badge int) Knob {
	return func(s Settings) (choices []Settings) {
		dials, weight := s.Badges[badge], s.Badges[badge].Weight
		for _, next := range []int{weight / 2, weight * 2, weight / 4, weight * 4} {
			dials.Weight = next
			if next >= 1 && next <= ranking.MaxWeight {
				choices = append(choices, s.with(badge, dials))
			}
		}
		return choices
	}
}

// PercentileKnob varies a badge's percentile.
func PercentileKnob(badge int) Knob {
	return func(s Settings) (choices []Settings) {
		dials := s.Badges[badge]
		for _, dials.Percentile = range Percentiles() {
			choices = append(choices, s.with(badge, dials))
		}
		return choices
	}
}

func (s Settings) with(badge int, dials Dials) Settings {
	s.Badges = slices.Clone(s.Badges)
	s.Badges[badge] = dials
	return s
}

// Tune is coordinate ascent: it changes one setting at a time while the score rises. Of two choices
// that score nearly the same it keeps the earlier, so it changes as little as it can.
func Tune(start Settings, knobs []Knob, score func(Settings) (float64, error)) (Settings, error) {
	best := start
	highest, err := score(best)
	if err != nil {
		return start, err
	}
	for round, moved := 0, true; moved && round < maxRounds; round++ {
		moved = false
		for _, knob := range knobs {
			for _, choice := range knob(best) {
				scored, err := score(choice)
				if err != nil {
					return start, err
				}
				if scored >= highest+minGain {
					best, highest, moved = choice, scored, true
				}
			}
		}
	}
	return best, nil
}
