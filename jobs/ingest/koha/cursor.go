package koha

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// cursor is what one sync leaves for the next.
type cursor struct {
	position
	Source string `json:"source"`
	Known  struct {
		Records idSet `json:"records"`
		Items   idSet `json:"items"`
		Loans   idSet `json:"loans"` // the current ones
		Holds   idSet `json:"holds"` // the current ones
	} `json:"known"`
}

// position says how far each list has been read. The maps are by the names of the routes.
type position struct {
	Sync      time.Time            `json:"sync"` // when the sync that it comes from began
	Since     map[string]time.Time `json:"since"`
	Qualified map[string]bool      `json:"qualified,omitempty"`
}

func parseCursor[Cursor any](text string) (c Cursor, err error) {
	if text == "" {
		return c, nil
	}
	if err := json.Unmarshal([]byte(text), &c); err != nil {
		return c, fmt.Errorf("read where the last sync stopped: %w", err)
	}
	return c, nil
}

const (
	// overlap is how far back the next sync looks, for changes whose transactions had not ended.
	overlap = 5 * time.Minute
	// overlapRows is how many rows are read again for that when all of them are older than overlap.
	overlapRows = 10
)

// watermark finds, from a list's timestamps, the time after which the next sync should read it.
type watermark struct{ newest []time.Time } // at most overlapRows, the oldest first

func (w *watermark) note(t time.Time) {
	if t.IsZero() {
		return
	}
	i, _ := slices.BinarySearchFunc(w.newest, t, time.Time.Compare)
	w.newest = slices.Insert(w.newest, i, t)
	if len(w.newest) > overlapRows {
		w.newest = slices.Delete(w.newest, 0, 1)
	}
}

// next is never later than overlap before the run began, since a row may have changed after its page was read. It keeps
// the offset of Koha's timestamps, because some versions ignore an offset in a filter and take the time as their own.
func (w *watermark) next(previous, began time.Time) time.Time {
	if len(w.newest) == 0 {
		return previous
	}
	newest := w.newest[len(w.newest)-1]
	candidates := []time.Time{previous, newest.Add(-overlap)}
	if len(w.newest) == overlapRows {
		candidates = append(candidates, w.newest[0])
	}
	since := slices.MaxFunc(candidates, time.Time.Compare)
	return slices.MinFunc([]time.Time{since, began.Add(-overlap)}, time.Time.Compare).In(newest.Location())
}

// idSet is a set of ids, in order. It is stored as the differences between them, at about a byte each.
type idSet []id

func newIDSet(lists ...[]id) idSet {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(n id) bool { return n == 0 })
}

func (s idSet) has(n id) bool {
	_, found := slices.BinarySearch(s, n)
	return found
}

func (s idSet) without(other idSet) idSet { return slices.DeleteFunc(slices.Clone(s), other.has) }

// MarshalText implements encoding.TextMarshaler.
func (s idSet) MarshalText() ([]byte, error) {
	var packed []byte
	var previous id
	for _, n := range s {
		packed, previous = binary.AppendUvarint(packed, uint64(n-previous)), n
	}
	return base64.StdEncoding.AppendEncode(nil, packed), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *idSet) UnmarshalText(text []byte) error {
	packed, err := base64.StdEncoding.AppendDecode(nil, text)
	var previous id
	for err == nil && len(packed) > 0 {
		difference, size := binary.Uvarint(packed)
		if size <= 0 {
			return errors.New("a set of ids is damaged")
		}
		previous += id(difference)
		*s, packed = append(*s, previous), packed[size:]
	}
	return err
}
