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
	matcher
	latest []int  // by query position: where in the line that word was last seen, or -1
	exact  []bool // by query position
	widths []int  // by query position: how many words of the line it accounts for
	taken  []bool // by line position
}

func newCoverer(q Query) coverer {
	c := coverer{matcher: newMatcher(q)}
	c.latest, c.exact, c.widths = make([]int, len(c.words)), make([]bool, len(c.words)), make([]int, len(c.words))
	return c
}

// cover takes the better of a title's proper part and the whole of it.
func (c *coverer) cover(hits []hit, line shape) cover {
	if first := hits[0]; first.from < c.optional && first.start == 0 {
		line.article = 1 // the query takes it for an article, though the record may not
	}
	best := c.within(hits, line.article, line.whole)
	if line.short < line.whole {
		short := c.within(hits, line.article, line.short)
		if short.density *= withoutSubtitle; short.complete == best.complete && short.density > best.density {
			best.density = short.density
		}
		best.whole = best.whole || short.whole
	}
	return best
}

// within measures the first length words of a line. A cover is one match of each
// word of the query that is there at all. Density is the share of the line that
// covers take up, times how tightly the closest of them is packed with matches.
func (c *coverer) within(hits []hit, article, length int) cover {
	found, exact := c.mark(hits, length)
	if found == 0 {
		return cover{}
	}
	matched := count(c.taken)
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
		density = math.Pow(density, flatness)
	}
	if exact < found {
		density *= math.Pow(stemOnly, float64(found-exact)/float64(found))
	}
	return cover{density, found == len(c.words)-c.optional, matched == length && exact == found}
}

// mark notes which words of the line match, and counts the required words of the query that they match.
func (c *coverer) mark(hits []hit, length int) (found, exact int) {
	c.taken = append(c.taken[:0], make([]bool, length)...)
	c.forget()
	clear(c.exact)
	clear(c.widths)
	for _, h := range hits {
		if h.end > length || h.from < c.optional {
			continue
		}
		for i := h.start; i < h.end; i++ {
			c.taken[i] = true
		}
		for i := h.from; i < h.to; i++ {
			if c.latest[i] < 0 {
				found++
			}
			// A prefix counts once, since the words that it matches are different words.
			if c.latest[i] < 0 || !h.prefix {
				c.widths[i] += h.end - h.start
			}
			c.latest[i], c.exact[i] = h.start, c.exact[i] || h.exact
		}
	}
	return found, count(c.exact)
}

func (c *coverer) tightness(hits []hit, found int) float64 {
	c.forget()
	best := 0.0
	for _, h := range hits {
		if h.end > len(c.taken) || h.from < c.optional {
			continue
		}
		for i := h.from; i < h.to; i++ {
			c.latest[i] = h.start
		}
		seen, start := 0, h.start
		for _, position := range c.latest {
			if position >= 0 {
				seen, start = seen+1, min(start, position)
			}
		}
		if seen == found {
			best = max(best, float64(count(c.taken[start:h.end]))/float64(h.end-start))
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
