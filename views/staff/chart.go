package staff

import (
	"math"
	"slices"
	"strconv"
)

// seriesColour is the colour of a series. It is also the CSS class.
type seriesColour string

// The colours.
const (
	green seriesColour = "green"
	gold  seriesColour = "gold"
	blue  seriesColour = "blue"
	red   seriesColour = "red"
	grey  seriesColour = "grey"
)

// chartData is a bar chart of figures that are not negative. Several series are stacked, the first lowest.
type chartData struct {
	Title  string
	Axis   string // what the bars' labels are, such as "Month"
	Series []chartSeries
	Bars   []chartBar
	Marks  []chartMark
	Short  bool // half the usual height
}

// chartSeries is one of the things that each bar counts.
type chartSeries struct {
	Name   string
	Colour seriesColour
}

// chartBar is a label with a value for each series.
type chartBar struct {
	Label  string
	Tick   string // a shorter label for the axis; may be empty
	Values []float64
}

// chartMark is a labelled upright line, At so many bars from the left.
type chartMark struct {
	At    float64
	Label string
}

// The drawing has no viewBox: lengths are percentages, so that it fits any width and its text keeps its size.
func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" }

// top is the top of the axis: a round number, whose half is also round, that no bar exceeds.
func (c chartData) top() float64 {
	var tallest float64
	whole := true
	for _, bar := range c.Bars {
		var sum float64
		for _, value := range bar.Values {
			sum += value
		}
		tallest, whole = max(tallest, sum), whole && sum == math.Trunc(sum)
	}
	if tallest == 0 {
		return 2
	}
	power := math.Pow(10, math.Floor(math.Log10(tallest)))
	for _, step := range []float64{1, 2, 3, 4, 6, 8} {
		if top := step * power; top >= tallest && (!whole || math.Mod(top, 2) == 0) {
			return top
		}
	}
	return 10 * power
}

// block is one series' part of one bar.
type block struct {
	x, y, width, height string
	colour              seriesColour
	title               string
}

func (c chartData) blocks() []block {
	// The least height keeps a single title visible beside a bar of thousands.
	const leastHeight, widest = 0.015, 0.14
	top, slot := c.top(), 1/float64(len(c.Bars))
	width := min(0.84*slot, widest)
	var blocks []block
	for i, bar := range c.Bars {
		var base float64
		for s, value := range bar.Values {
			if value > 0 {
				height := max(value/top, leastHeight)
				base += height
				blocks = append(blocks, block{
					percent((float64(i)+0.5)*slot - width/2), percent(1 - base), percent(width), percent(height),
					c.Series[s].Colour, bar.Label + " · " + c.Series[s].Name + ": " + formatNumber(value),
				})
			}
		}
	}
	return blocks
}

// drawn lists the series that some bar has any of.
func (c chartData) drawn() []chartSeries {
	var drawn []chartSeries
	for i, series := range c.Series {
		if slices.ContainsFunc(c.Bars, func(bar chartBar) bool { return i < len(bar.Values) && bar.Values[i] > 0 }) {
			drawn = append(drawn, series)
		}
	}
	return drawn
}

type tick struct{ x, text string }

// ticks labels as many of the bars as a narrow chart has room for.
func (c chartData) ticks() []tick {
	const roomInLetters = 32
	var all []tick
	longest := 0
	for i, bar := range c.Bars {
		if bar.Tick == "" {
			bar.Tick = bar.Label
		}
		all = append(all, tick{percent((float64(i) + 0.5) / float64(len(c.Bars))), bar.Tick})
		longest = max(longest, len([]rune(bar.Tick)))
	}
	var ticks []tick
	for i := 0; i < len(all); i += 1 + (len(all)*(longest+1)-1)/roomInLetters {
		ticks = append(ticks, all[i])
	}
	return ticks
}

func (c chartData) place(mark chartMark) (x, anchor, nudge string) {
	share := mark.At / float64(len(c.Bars))
	if share > 0.55 {
		return percent(share), "end", "-5"
	}
	return percent(share), "start", "5"
}
