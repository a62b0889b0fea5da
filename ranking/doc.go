// Package ranking holds the rules that turn usage into popularity: what a
// badge is, how events are weighted, how raw values become ratings from 1 to 5
// and how ratings combine. It has no database, network or clock.
package ranking

// RecordID is Laurel's own number for a record. Numbers are dense and never reused.
type RecordID int32
