package demo

import (
	"context"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
	"laurel/jobs/connection"
)

// Source is the source of the sample's data.
const Source = "Sample library"

// LibrarySystem stands for the system that the sample would come from. It gives the status of the simulated copies.
type LibrarySystem struct {
	items map[string][]catalog.Item // by record
	holds map[string]int
}

// NewLibrarySystem agrees with the files that Write makes for the same time.
func NewLibrarySystem(now time.Time) (*LibrarySystem, error) {
	records, err := readRecords()
	if err != nil {
		return nil, err
	}
	s := simulate(records, now.Truncate(time.Second))
	system := &LibrarySystem{map[string][]catalog.Item{}, map[string]int{}}
	for _, it := range s.items {
		status, _ := catalog.ParseStatus(it.status)
		system.items[it.record.id] = append(system.items[it.record.id], catalog.Item{Barcode: it.barcode, Number: it.barcode, Status: status, Due: it.due})
	}
	for _, h := range s.holds {
		if h.filled.IsZero() && h.cancelled.IsZero() {
			system.holds[h.item.record.id]++
		}
	}
	return system, nil
}

// ReadStatus implements connection.StatusReader.
func (s *LibrarySystem) ReadStatus(_ context.Context, record string, _ []string) (catalog.LiveStatus, error) {
	return catalog.LiveStatus{Items: s.items[record], Holds: s.holds[record]}, nil
}

// Connection refreshes the status of the sample's copies, as Evergreen's or Koha's would.
func (s *LibrarySystem) Connection() connection.Connection {
	return connection.Connection{Name: "Sample copy status", Address: "a simulated library system", Source: s, Every: 3 * time.Minute, Frequent: true}
}

// Sync implements connection.Source.
func (s *LibrarySystem) Sync(ctx context.Context, run *connection.Run) error {
	var all []catalog.Item
	for _, items := range s.items {
		all = append(all, items...)
	}
	return run.Refresh(ctx, catalog.ImportSettings{Source: Source}, func(im *load.Import) (string, error) {
		return "", im.File(ctx, load.Input{Name: "copies", Kind: catalog.Items}, func(f *load.File) error { return f.UpdateStatuses(ctx, all) })
	})
}
