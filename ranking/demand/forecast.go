package demand

import (
	"math"

	"laurel/ranking"
)

const (
	// parentLoans is what the parent's forecast is worth at a branch, in the branch's own loans.
	parentLoans = 3
	// newYears is the age up to which a title has a forecast merely for being new.
	newYears = 2
	// leastLoans keeps a remote chance from stretching the scale of a smooth badge.
	leastLoans = 0.02
)

// Estimate is a title's expected loans in the coming year. It is zero if there is nothing to go on.
type Estimate struct {
	Loans  float64
	Reason ranking.Reason
}

// Forecast gives an estimate for each of the titles.
func (h *History) Forecast() ([]Estimate, ranking.ModelChoice) {
	weights, choice := h.choose()
	s, estimates := h.at(0), make([]Estimate, len(h.Titles))
	for i := range h.Titles {
		t := &h.Titles[i]
		var e Estimate
		if t.Lendable {
			use := s.recentUse(t)
			e.Reason = s.reason(t, use)
			if e.Reason != 0 {
				features := s.features(t, use)
				e.Loans = math.Exp(weights.dot(&features))
			}
		}
		estimates[i] = e.withOnlineUse(t)
	}
	return estimates, choice
}

// ForecastBranch is Forecast for a library that is part of a larger one, whose history has the same
// titles in the same order. A title starts at the branch's share of its loans in the larger
// library, and moves towards the branch's own figures as far as they are ample.
func (h *History) ForecastBranch(parent *History) ([]Estimate, ranking.ModelChoice) {
	estimates, choice := parent.Forecast()
	branch, whole := &snapshot{History: h}, &snapshot{History: parent}
	own, all := 1.0, 1.0
	for i := range h.Titles {
		if h.Titles[i].Lendable {
			own += branch.decayed(&h.Titles[i], relativeDecay).loans
			all += whole.decayed(&parent.Titles[i], relativeDecay).loans
		}
	}
	share := own / all
	for i, e := range estimates {
		t, inParent := &h.Titles[i], &parent.Titles[i]
		e.Loans -= inParent.onlineLoans()
		if !t.Lendable || e.Loans < leastLoans/2 {
			estimates[i] = Estimate{}.withOnlineUse(t)
			continue
		}
		seen, expected := branch.loansAndQueue(t), share*whole.loansAndQueue(inParent)
		e.Loans *= share * (parentLoans + seen) / (parentLoans + expected)
		if seen == 0 && expected > 0 {
			e.Reason = ranking.FromOtherBranches
		}
		estimates[i] = e.withOnlineUse(t)
	}
	return estimates, choice
}

func (s *snapshot) loansAndQueue(t *Title) float64 {
	return s.decayed(t, relativeDecay).loans + float64(t.Signals[0].Queue)
}

// reason is what there is to go on, or 0 if there is nothing.
func (s *snapshot) reason(t *Title, use recentUse) ranking.Reason {
	signals, loans := t.Signals[0], use.own.loans
	switch {
	case float64(max(signals.Queue, signals.Holds)) > loans:
		return ranking.FromHolds
	case loans > 0:
		return ranking.FromLoans
	case s.Span == 0:
		return 0
	case use.relativeLent:
		return [...]ranking.Reason{SameWork: ranking.FromEditions, SameSeries: ranking.FromSeries, SameAuthor: ranking.FromAuthor}[use.closest]
	case t.Added < 1 || t.Published <= newYears:
		return ranking.FromNewness
	}
	return 0
}

// onlineLoans is what a title's online use counts as: one loan for 9 uses, two for 99, and so on.
// A reader makes many requests, and a journal's thousands must not bury every book.
func (t *Title) onlineLoans() float64 { return math.Log10(1 + float64(t.Online)) }

// withOnlineUse completes an estimate.
func (e Estimate) withOnlineUse(t *Title) Estimate {
	online := t.onlineLoans()
	if online > e.Loans {
		e.Reason = ranking.FromOnlineUse
	}
	if e.Reason != 0 {
		e.Loans = round(max(e.Loans+online, leastLoans))
	}
	return e
}
