package query

import "math"

const (
	// flatness is the power to which density is raised. It is low so that a title
	// a word or two longer scores nearly as well, and popularity can tell the two apart.
	flatness = 0.3
	// stemOnly is what a match keeps when none of its words is spelt as typed.
	stemOnly = 0.45
	// withoutSubtitle is what a match keeps when it is measured against the title proper alone.
	withoutSubtitle = 0.9
)

// cover is how a line answers a query.
type cover struct {
	density  float64 // from 0 to 1
	complete bool    // it has every required word
	whole    bool    // the query has every word of the title proper
}

// coverer measures cover density. It keeps scratch space, so it is for one goroutine.
type coverer struct {
	words    []string
	optional int // how many of words, from the first, need not match

	latest []int  // by query position: where in the line that word was last seen, or -1
	exact  []bool // by query position
	widths []int  // by query position: how many words of the line it accounts for
	taken  []bool // by line position

	flattened [64]struct{ density, result float64 } // recent results of flatten
}

func newCoverer(q Query) coverer {
	c := coverer{words: q.words()}
	c.optional = len(c.words) - q.Length()
	c.latest, c.exact, c.widths = make([]int, len(c.words)), make([]bool, len(c.words)), make([]int, len(c.words))
	return c
}

// required counts the words that a line must have to be complete.
func (c *coverer) required() int { return len(c.words) - c.optional }

// cover takes the better of a title's proper part and the whole of it.
func (c *coverer) cover(hits []*Hit, line Shape) cover {
	if first := hits[0]; first.from < c.optional && first.Start == 0 {
		line.Article = 1 // the query takes it for an article, though the record may not
	}
	best := c.within(hits, line.Article, line.Whole)
	if line.Short < line.Whole {
		short := c.within(hits, line.Article, line.Short)
		short.density *= withoutSubtitle
		if short.complete == best.complete && short.density > best.density {
			best.density = short.density
		}
		best.whole = best.whole || short.whole
	}
	return best
}

// within measures the first length words of a line. A cover is one match of each
// word of the query that is there at all. Density is the share of the line that
// covers take up, times how tightly the closest of them is packed with matches.
func (c *coverer) within(hits []*Hit, article, length int) cover {
	found, exact, matched := c.mark(hits, length)
	if found == 0 {
		return cover{}
	}
	if article > 0 && !c.taken[0] {
		length--
	}
	covers := matched
	for _, width := range c.widths {
		if width > 0 {
			covers = min(covers, width)
		}
	}
	density := float64(min(matched, covers*found)) / float64(length)
	if found > 1 {
		density *= c.tightness(hits, found)
	}
	if density < 1 {
		density = c.flatten(density)
	}
	if exact < found {
		density *= math.Pow(stemOnly, float64(found-exact)/float64(found))
	}
	return cover{density, found == c.required(), matched == length && exact == found}
}

// flatten raises a density to flatness. That is slow, and densities are ratios of small numbers that recur.
func (c *coverer) flatten(density float64) float64 {
	recent := &c.flattened[math.Float64bits(density)*0x9e3779b97f4a7c15>>58]
	if recent.density != density {
		recent.density, recent.result = density, math.Pow(density, flatness)
	}
	return recent.result
}

// mark notes and counts the words of the line that match, and counts the required words of the query that they match.
func (c *coverer) mark(hits []*Hit, length int) (found, exact, matched int) {
	c.taken = append(c.taken[:0], make([]bool, length)...)
	c.forget()
	clear(c.exact)
	clear(c.widths)
	for _, h := range hits {
		if h.End > length || h.from < c.optional {
			continue
		}
		for i := h.Start; i < h.End; i++ {
			if !c.taken[i] {
				c.taken[i] = true
				matched++
			}
		}
		for i := h.from; i < h.to; i++ {
			if c.latest[i] < 0 {
				found++
			}
			// A prefix counts once, since the words that it matches are different words.
			if c.latest[i] < 0 || !h.prefix {
				c.widths[i] += h.End - h.Start
			}
			c.latest[i], c.exact[i] = h.Start, c.exact[i] || h.exact
		}
	}
	return found, count(c.exact), matched
}

func (c *coverer) tightness(hits []*Hit, found int) float64 {
	c.forget()
	best := 0.0
	for _, h := range hits {
		if h.End > len(c.taken) || h.from < c.optional {
			continue
		}
		for i := h.from; i < h.to; i++ {
			c.latest[i] = h.Start
		}
		seen, start := 0, h.Start
		for _, position := range c.latest {
			if position >= 0 {
				seen, start = seen+1, min(start, position)
			}
		}
		if seen == found {
			best = max(best, float64(count(c.taken[start:h.End]))/float64(h.End-start))
		}
		if best == 1 {
			break
		}
	}
	return best
}

func (c *coverer) forget() {
	for i := range c.latest {
		c.latest[i] = -1
	}
}

func count(flags []bool) int {
	n := 0
	for _, flag := range flags {
		if flag {
			n++
		}
	}
	return n
}
