package demand

import "math"

// The features of a title. A forecast is the exponential of their weighted sum.
const (
	intercept  = iota
	recentRate // log of the recent rate of loans, plus the queue
	longRun    // log of the long-run rate over the recent one
	momentum   // log of the last quarter's loans over a quarter of the last year's
	firstYear  // 1 if it was published within about a year
	settling   // 1 in its second year, falling to 0 in its fourth
	newness    // fades with the years since publication
	relatives  // log of how much more than average the related titles are lent
	copies     // log of the number of copies
	holds      // log of 1 plus holds per loan
	featureCount
)

type vector [featureCount]float64

func (v *vector) dot(other *vector) (sum float64) {
	for i := range v {
		sum += v[i] * other[i]
	}
	return sum
}

// These were chosen on other years than those that docs/ranking-lab.md reports.
const (
	// drift is the variance by which a title's rate changes in a year, as a share of its square.
	// It caps what all earlier years are worth at about 1/drift loans: a busy title goes
	// by its last year, while a rarely borrowed one keeps a long memory.
	drift = 0.3
	// longRunDecay and relativeDecay are what a year's loans count, beside the next year's.
	longRunDecay, relativeDecay = 0.8, 0.5
	// relativeYears is how many years of an average title each group is taken to include.
	relativeYears = 3
	// relativePull is how far a title's starting rate follows its relatives, from 0 to 1.
	relativePull = 0.7
	// ampleLoans is the evidence at which newness, relatives and copies count half as much.
	ampleLoans = 3
	// quarterLoans steadies momentum, by being added to both of its sides.
	quarterLoans = 2
	// newnessYears is the time constant with which newness fades.
	newnessYears = 1.5
)

// evidence is loans, and the years in which they were made.
type evidence struct{ loans, years float64 }

func (e evidence) rate() float64 { return e.loans / e.years }

func (e *evidence) add(other evidence) {
	e.loans += other.loans
	e.years += other.years
}

// snapshot is a history as it stood at an origin.
type snapshot struct {
	*History
	origin int
	mean   float64               // the average title's loans in a year
	groups [relations][]evidence // by group number
}

func (h *History) at(origin int) *snapshot {
	s, all := &snapshot{History: h, origin: origin}, evidence{1, 1}
	for i := range h.Titles {
		t := &h.Titles[i]
		if !t.lendableAt(origin) {
			continue
		}
		own := s.decayed(t, relativeDecay)
		all.add(own)
		for relation, group := range t.Groups {
			if missing := int(group) + 1 - len(s.groups[relation]); missing > 0 {
				s.groups[relation] = append(s.groups[relation], make([]evidence, missing)...)
			}
			s.groups[relation][group].add(own)
		}
	}
	s.mean = all.rate()
	return s
}

// decayed sums a title's years, each counting decay times the one after it.
func (s *snapshot) decayed(t *Title, decay float64) (sum evidence) {
	for year, weight := s.origin, 1.0; year < Years && float64(year) < s.Span; year++ {
		sum.add(evidence{weight * float64(t.Loans[year]), weight * s.exposure(t, year)})
		weight *= decay
	}
	return sum
}

// recentUse is the recent loans of a title and of its relatives.
type recentUse struct {
	own          evidence
	related      float64 // the relatives' rate
	relativeLent bool
	closest      Relation // in which another title has been lent
}

// recentUse lets each closer relation refine what the wider ones suggest.
func (s *snapshot) recentUse(t *Title) recentUse {
	const epsilon = 1e-6
	d := recentUse{own: s.decayed(t, relativeDecay), related: s.mean}
	for relation := SameAuthor; relation >= SameWork; relation-- {
		if t.Groups[relation] == 0 {
			continue
		}
		group := s.groups[relation][t.Groups[relation]]
		others := evidence{max(group.loans-d.own.loans, 0), max(group.years-d.own.years, 0)}
		d.related = (others.loans + relativeYears*d.related) / (others.years + relativeYears)
		if others.loans > epsilon {
			d.closest, d.relativeLent = relation, true
		}
	}
	return d
}

// recent is a gamma-Poisson filter. It starts from one loan's worth of the prior rate, and
// takes in the years from the oldest on, discounting what it knew before each. The year's own loans
// add to the discount, so that idle years do not hold back a title that has taken off.
func (s *snapshot) recent(t *Title, prior float64) evidence {
	e := evidence{1, 1 / prior}
	for year := min(Years-1, int(s.Span)); year >= s.origin; year-- {
		if exposure := s.exposure(t, year); exposure > 0 {
			discount := 1 / (1 + max(e.loans, float64(t.Loans[year]))*drift)
			e = evidence{e.loans*discount + float64(t.Loans[year]), e.years*discount + exposure}
		}
	}
	return e
}

func (s *snapshot) features(t *Title, d recentUse) (f vector) {
	signals := t.Signals[s.origin]
	lift := math.Log(d.related / s.mean)
	prior := s.mean * math.Exp(relativePull*lift)
	recent, long := s.recent(t, prior), s.decayed(t, longRunDecay)
	long.add(evidence{1, 1 / prior})
	doubt := 1 / (1 + recent.loans/ampleLoans)

	f[intercept] = 1
	f[recentRate] = math.Log(recent.rate() + float64(signals.Queue))
	f[longRun] = math.Log(long.rate() / recent.rate())
	if exposure := s.exposure(t, s.origin); exposure > 0.25 {
		f[momentum] = math.Log((float64(signals.Quarter) + quarterLoans) / (float64(t.Loans[s.origin])/4/exposure + quarterLoans))
	}
	if age := float64(t.Published) - float64(s.origin); !math.IsInf(age, 1) {
		f[firstYear] = min(max(2-age, 0), 1)
		f[settling] = max(min(age-1, (4-age)/2), 0)
		f[newness] = doubt * math.Exp(-max(age-1, 0)/newnessYears)
	}
	f[relatives] = doubt * lift
	if signals.Copies > 1 {
		f[copies] = doubt * math.Log(float64(signals.Copies))
	}
	if signals.Holds > 0 {
		f[holds] = math.Log1p(float64(signals.Holds) / (recent.rate() + float64(signals.Queue) + 1))
	}
	return f
}
