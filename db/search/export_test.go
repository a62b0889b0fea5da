package search

// TreatAsLarge makes every search with a listed or sampled match take the short cuts
// meant for large ones, and take on trust any band of more than so many records.
func (e *Engine) TreatAsLarge(band int) { e.tuning.few, e.tuning.sample, e.tuning.band = 0, 0, band }
