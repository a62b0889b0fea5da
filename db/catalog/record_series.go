package catalog

// SeriesPosition is where a record stands in a numbered series.
type SeriesPosition struct {
	Series         Series
	Previous, Next *Volume // the nearest that the search location shows; nil if there is none
}

// Volume is a record with its numbering in a series.
type Volume struct {
	Edition
	Numbering string // a Series.Volume
}
