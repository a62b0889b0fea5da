package trial

import (
	"slices"

	"laurel/ranking"
)

const (
	// worthwhile is the least gain for which a setting is changed.
	worthwhile = 0.001
	// mostRounds bounds how often each setting is tried again in the light of the others.
	mostRounds = 3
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

// MultiplierKnob turns the multiplier.
func MultiplierKnob(s Settings) []Settings {
	var choices []Settings
	for _, s.MPIM = range Multipliers() {
		choices = append(choices, s)
	}
	return choices
}

// WeightKnob turns a badge's weight. Only the ratios of weights matter, so it halves and doubles.
func WeightKnob(badge int) Knob {
	return func(s Settings) (choices []Settings) {
		dials, weight := s.Badges[badge], s.Badges[badge].Weight
		for _, next := range []int{weight / 2, weight * 2, weight / 4, weight * 4} {
			if dials.Weight = next; next >= 1 && next <= ranking.MaxWeight {
				choices = append(choices, s.with(badge, dials))
			}
		}
		return choices
	}
}

// PercentileKnob turns a badge's percentile.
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

// Tune turns one knob at a time for as long as the score rises. Of two choices
// that score nearly the same it keeps the earlier, so it changes as little as it can.
func Tune(start Settings, knobs []Knob, score func(Settings) (float64, error)) (Settings, error) {
	best := start
	highest, err := score(best)
	if err != nil {
		return start, err
	}
	for round, moved := 0, true; moved && round < mostRounds; round++ {
		moved = false
		for _, knob := range knobs {
			for _, choice := range knob(best) {
				scored, err := score(choice)
				if err != nil {
					return start, err
				}
				if scored >= highest+worthwhile {
					best, highest, moved = choice, scored, true
				}
			}
		}
	}
	return best, nil
}
