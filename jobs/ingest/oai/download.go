package oai

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/cespare/xxhash/v2"

	"laurel/jobs/connection"
	"laurel/jobs/ingest/marc"
)

const (
	// maxRestarts is how often a list is begun again after its resumption token has expired.
	maxRestarts = 2
	// maxFruitless is how many responses in a row may bring no new record. Repositories that filter each page send some.
	maxFruitless = 500
	// clockMargin allows for a repository's clock and zone when it does not say what time it is.
	clockMargin = 24 * time.Hour
)

var errExpired = errors.New("the repository keeps refusing its own resumption tokens")

// download is a harvest on disk, a file for each response. Other imports need not wait while it is made.
type download struct {
	repository
	folder  string
	pages   int
	records int       // in all the pages
	began   time.Time // by the repository's clock
	short   string    // says how a list fell short of its stated size, if one did

	setNames map[string]string  // nil unless the harvest is complete
	latest   map[uint64]version // by a hash of the identifier
}

// version is one appearance of a record. It has several if it is in several sets, or changes during the harvest.
type version struct {
	number    int // among all the records, from 1
	datestamp int64
	list      int32 // which set it came in
	deleted   bool
}

// supersedes lets a record that has left one set stay for the sake of another.
func (v version) supersedes(earlier version) bool {
	if v.list == earlier.list {
		return v.datestamp >= earlier.datestamp
	}
	return v.datestamp > earlier.datestamp || v.datestamp == earlier.datestamp && !v.deleted
}

func keyOf(record marc.OAIRecord) uint64 { return xxhash.Sum64String(record.Identifier) }

func (d *download) path(page int) string { return filepath.Join(d.folder, strconv.Itoa(page)) }

func (h *harvester) download(ctx context.Context, run *connection.Run, from repository, since time.Time) (*download, error) {
	folder, err := run.Folder()
	if err != nil {
		return nil, err
	}
	d, fallback := &download{repository: from, folder: folder, latest: map[uint64]version{}}, run.Now().Add(-clockMargin)
	sets := h.Sets
	if len(sets) == 0 {
		sets = []string{""}
	}
	for i, set := range sets {
		l := list{harvester: h, run: run, download: d, number: int32(i), set: set, since: since}
		err := l.read(ctx)
		for restarts := 0; errors.Is(err, errExpired) && restarts < maxRestarts; restarts++ {
			err = l.read(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	d.began = cmp.Or(d.began, fallback)
	return d, nil
}

// list is the ListRecords of one set.
type list struct {
	harvester *harvester
	run       *connection.Run
	*download
	number int32
	set    string
	since  time.Time
}

// first asks for the first page. Some repositories claim datestamps with times, and then refuse them.
func (l list) first(ctx context.Context) (reply, error) {
	arguments := url.Values{"verb": {"ListRecords"}, "metadataPrefix": {l.prefix}}
	if l.set != "" {
		arguments.Set("set", l.set)
	}
	if !l.since.IsZero() {
		arguments.Set("from", l.from(l.since))
	}
	page, err := l.harvester.ask(ctx, arguments)
	if page.ErrorCode == "badArgument" && arguments.Has("from") && l.seconds {
		l.seconds = false
		return l.first(ctx)
	}
	if l.began.IsZero() {
		l.began = parseDatestamp(page.Date)
	}
	return page, err
}

// read downloads the list from its beginning. A token that comes again is no loop while it brings new
// records, since some repositories keep the position themselves.
func (l list) read(ctx context.Context) error {
	records, tokens := map[uint64]bool{}, map[string]bool{}
	fruitless, size := 0, 0
	page, err := l.first(ctx)
	for {
		switch {
		case err != nil:
			return err
		case page.ErrorCode == "badResumptionToken" && len(tokens) > 0:
			return fmt.Errorf("%w: %w", errExpired, page.refusal())
		case page.ErrorCode != "" && page.ErrorCode != "noRecordsMatch":
			return page.refusal()
		}
		before := len(records)
		if err := l.add(page, records); err != nil {
			return err
		}
		size = cmp.Or(page.ListSize, size)
		l.run.Progress("Harvesting", len(records), size)
		if page.Token == "" {
			break
		}
		fruitless++
		if len(records) > before {
			fruitless = 0
		} else if tokens[page.Token] || fruitless > maxFruitless {
			return fmt.Errorf("the repository's resumption tokens go round in a loop, after %d records", len(records))
		}
		tokens[page.Token] = true
		page, err = l.harvester.ask(ctx, url.Values{"verb": {"ListRecords"}, "resumptionToken": {page.Token}})
	}
	if len(records) < size {
		l.short = fmt.Sprintf("the repository promised %d records and gave %d", size, len(records))
	}
	return nil
}

// add saves a page, and enters its records in seen.
func (l list) add(page reply, seen map[uint64]bool) error {
	if len(page.Records) == 0 {
		return nil
	}
	for _, record := range page.Records {
		l.records++
		key, v := keyOf(record), version{l.records, parseDatestamp(record.Datestamp).Unix(), l.number, record.Deleted}
		if earlier, repeated := l.latest[key]; !repeated || v.supersedes(earlier) {
			l.latest[key] = v
		}
		seen[key] = true
	}
	l.pages++
	return os.WriteFile(l.path(l.pages), page.document, 0o600)
}
