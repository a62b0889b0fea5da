package ui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// StandardAccent is the accent of tokens.css.
const StandardAccent = "#1d5c45"

// minContrast is what WCAG AA asks of text, and a little over.
const minContrast = 4.6

// Colour is red, green and blue.
type Colour [3]uint8

// The backgrounds of tokens.css that are hardest on an accent, and those that its tint is mixed into.
var (
	white, black            = Colour{0xff, 0xff, 0xff}, Colour{}
	lightSunken             = Colour{0xf2, 0xee, 0xe5}
	darkSunken, darkSurface = Colour{0x24, 0x2a, 0x27}, Colour{0x1b, 0x20, 0x1e}
)

// Accent is a library's colour, adjusted until text in it or on it can be read.
type Accent struct {
	Light, LightSoft Colour
	Dark, DarkSoft   Colour
}

// NewAccent takes a colour written as "#rrggbb". It reports false for anything else.
func NewAccent(hex string) (Accent, bool) {
	digits, hash := strings.CutPrefix(hex, "#")
	n, err := strconv.ParseUint(digits, 16, 24)
	if !hash || len(digits) != 6 || err != nil {
		return Accent{}, false
	}
	chosen := Colour{uint8(n >> 16), uint8(n >> 8), uint8(n)}
	accent := Accent{LightSoft: white.mix(chosen, 0.1), DarkSoft: darkSurface.mix(chosen, 0.14)}
	accent.Light = chosen.legible(black, lightSunken, accent.LightSoft)
	accent.Dark = chosen.legible(white, darkSunken, accent.DarkSoft)
	return accent, true
}

// CSS overrides the design tokens.
func (a Accent) CSS() string {
	return fmt.Sprintf(":root { --accent: %[1]s; --accent-soft: %[2]s; --brand: %[1]s; }\n"+
		"@media screen and (prefers-color-scheme: dark) { :root { --accent: %[3]s; --accent-soft: %[4]s; --brand: %[5]s; } }\n",
		a.Light, a.LightSoft, a.Dark, a.DarkSoft, a.Light.mix(black, 0.35))
}

func (c Colour) String() string { return fmt.Sprintf("#%02x%02x%02x", c[0], c[1], c[2]) }

// legible moves the colour towards black or white, no further than the backgrounds require.
func (c Colour) legible(towards Colour, backgrounds ...Colour) Colour {
	for step := range 100 {
		moved := c.mix(towards, float64(step)/100)
		if !slices.ContainsFunc(backgrounds, func(b Colour) bool { return moved.contrast(b) < minContrast }) {
			return moved
		}
	}
	return towards
}

func (c Colour) mix(other Colour, share float64) Colour {
	for i := range c {
		c[i] = uint8(math.Round(float64(c[i])*(1-share) + float64(other[i])*share))
	}
	return c
}

// contrast is WCAG's ratio, from 1 to 21.
func (c Colour) contrast(other Colour) float64 {
	a, b := c.luminance()+0.05, other.luminance()+0.05
	return max(a, b) / min(a, b)
}

func (c Colour) luminance() float64 {
	var sum float64
	for i, weight := range [3]float64{0.2126, 0.7152, 0.0722} {
		if channel := float64(c[i]) / 255; channel <= 0.04045 {
			sum += weight * channel / 12.92
		} else {
			sum += weight * math.Pow((channel+0.055)/1.055, 2.4)
		}
	}
	return sum
}
