package staff

import (
	"math"
	"slices"
	"strconv"
)

// Colour is the colour of a series. It is also the CSS class.
type Colour string

// The colours.
const (
	Green Colour = "green"
	Gold  Colour = "gold"
	Blue  Colour = "blue"
	Red   Colour = "red"
	Grey  Colour = "grey"
)

// Chart is a bar chart of figures that are not negative. Several series are stacked, the first lowest.
type Chart struct {
	Title  string
	Axis   string // what the bars' labels are, such as "Month"
	Series []Series
	Bars   []Bar
	Marks  []Mark
	Short  bool // half the usual height
}

// Series is one of the things that each bar counts.
type Series struct {
	Name   string
	Colour Colour
}

// Bar is a label with a value for each series.
type Bar struct {
	Label  string
	Tick   string // a shorter label for the axis; may be empty
	Values []float64
}

// Mark is a labelled upright line, At so many bars from the left.
type Mark struct {
	At    float64
	Label string
}

// The drawing has no viewBox: lengths are percentages, so that it fits any width and its text keeps its size.
func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" }

// top is a round figure, with a round half, that no bar exceeds.
func (c Chart) top() float64 {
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
	colour              Colour
	title               string
}

func (c Chart) blocks() []block {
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
					c.Series[s].Colour, bar.Label + " · " + c.Series[s].Name + ": " + Number(value),
				})
			}
		}
	}
	return blocks
}

// drawn lists the series that some bar has any of.
func (c Chart) drawn() []Series {
	var drawn []Series
	for i, series := range c.Series {
		if slices.ContainsFunc(c.Bars, func(bar Bar) bool { return i < len(bar.Values) && bar.Values[i] > 0 }) {
			drawn = append(drawn, series)
		}
	}
	return drawn
}

type tick struct{ x, text string }

// ticks labels as many of the bars as a narrow chart has room for.
func (c Chart) ticks() []tick {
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

func (c Chart) place(mark Mark) (x, anchor, nudge string) {
	share := mark.At / float64(len(c.Bars))
	if share > 0.55 {
		return percent(share), "end", "-5"
	}
	return percent(share), "start", "5"
}
