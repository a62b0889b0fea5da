// Package synthetic generates a seeded library of any size as import files.
// Every record and item follows from the seed and its own number, so any one of
// them can be made again. Only real records, if they are used, are held in memory.
package synthetic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// How much there is for each record.
const (
	ItemsPerRecord = 3
	LoansPerRecord = 10
	HoldsPerRecord = 1
)

// The range of Library.Records. The greatest keeps the shuffle of ranks from overflowing.
const (
	MinRecords = 100
	MaxRecords = 100_000_000
)

// The tree has 60 libraries: the top, its systems and their branches.
const (
	Top    = "CONS"
	Branch = "BR16" // of about average size

	systems  = 7
	branches = 52
)

// Library describes a generated library.
type Library struct {
	Records int
	Seed    uint64
	Now     time.Time // usage is dated back from it
	Corpus  *Corpus   `json:"-"` // real records to repeat; nil for made-up ones
}

// Distinct is how many records there are before they begin to repeat.
func (l Library) Distinct() int {
	if l.Corpus == nil {
		return l.Records
	}
	return min(l.Records, l.Corpus.Len())
}

// stream names one of the independent sequences of random numbers.
type stream uint64

const (
	works stream = iota
	editions
	authors
	headings
	seriesTitles
	publishers
	items
	loans
	holds
	changes
)

// rng gives the random numbers of one record, item or event.
type rng struct{ *rand.Rand }

func (l Library) rng(s stream, n int) rng {
	return rng{rand.New(rand.NewPCG(scramble(l.Seed<<8|uint64(s)), scramble(uint64(n))))}
}

// scramble is SplitMix64's finaliser. Without it, neighbouring seeds begin with related numbers.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (d rng) chance(p float64) bool { return d.Float64() < p }

// around is a log-normal whole number of at least 1 with the given median.
func (d rng) around(median float64) int {
	return max(1, int(math.Round(median*math.Exp(0.55*d.NormFloat64()))))
}

// zipf is a Zipf-Mandelbrot distribution: rank r, from 0, is drawn in proportion to 1/(r+offset).
type zipf struct {
	size   int
	offset float64 // a larger one flattens the head
}

func (z zipf) draw(d rng) int {
	return min(int(z.offset*math.Expm1(d.Float64()*math.Log1p(float64(z.size)/z.offset))), z.size-1)
}

// below is the share of draws that fall below a rank.
func (z zipf) below(rank int) float64 {
	return math.Log1p(float64(rank)/z.offset) / math.Log1p(float64(z.size)/z.offset)
}

// demand gives the most wanted record about 2,600 loans and the least wanted about one.
func (l Library) demand() zipf { return zipf{l.Records, float64(l.Records) / 2000} }

// recordAt scatters ranks of demand over the records. Its multiplier is a prime above MaxRecords.
func (l Library) recordAt(rank int) int {
	return int((int64(rank)*2_654_435_761 + 7) % int64(l.Records))
}

// firstItem numbers items in order of demand: every record has one, and the rest follow demand.
func (l Library) firstItem(rank int) int {
	return rank + int(math.Round(float64((ItemsPerRecord-1)*l.Records)*l.demand().below(rank)))
}

var branchCodes = func() (codes [branches]string) {
	for i := range codes {
		codes[i] = fmt.Sprintf("BR%02d", i+1)
	}
	return codes
}()

// branch draws a branch; the largest is about seven times the size of the smallest.
func (d rng) branch() string { return branchCodes[zipf{branches, 8}.draw(d)] }
