package browse

import "iter"

// runs divides a sorted slice into its runs of equal values.
func runs[T any](sorted []T, equal func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for len(sorted) > 0 {
			end := 1
			for end < len(sorted) && equal(sorted[0], sorted[end]) {
				end++
			}
			if !yield(sorted[:end]) {
				return
			}
			sorted = sorted[end:]
		}
	}
}
