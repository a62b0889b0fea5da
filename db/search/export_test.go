package search

// TreatAsLarge makes every search with a sampled match take the short cuts meant
// for large ones, reading at most band records from a band.
func (e *Engine) TreatAsLarge(band int) { e.tuning.sample, e.tuning.band = 0, band }
