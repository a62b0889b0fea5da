package evergreen_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"laurel/db/catalog"
	"laurel/db/load"
)

func TestARoleWithTheFirstGrantsKeepsSyncing(t *testing.T) {
	p := newPairWithGrants(t, releasedGrants(t), func(p *pair) { p.change(contents(t, "testdata/evergreen.sql")) })
	const labels = `SELECT url, label FROM links`
	grants := regexp.MustCompile(`GRANT [^;]+;`).FindAllString(notices(p.sync()), -1)
	p.expect(links, "(5000,EAST)")
	p.expect(labels, `(https://example.org/,"")`)

	p.change(strings.Join(grants, "\n"))
	if text := notices(p.sync()); strings.Contains(text, "GRANT") {
		t.Errorf("the grants in the notices were not enough:\n%s", text)
	}
	p.expect(labels, `(https://example.org/,"Read it")`)
}

func TestAScheduledSyncHoldsALargeRemoval(t *testing.T) {
	p := smallPair(t)
	p.Unattended = true
	p.change(`INSERT INTO biblio.record_entry SELECT n, marc('Copy') FROM generate_series(100, 299) n`)
	p.sync()
	p.change(`DELETE FROM biblio.record_entry WHERE id BETWEEN 100 AND 299`)
	held, err := p.Sync(t.Context())
	if !errors.Is(err, load.ErrRemovalLimit) {
		t.Fatalf("got %v, want it held", err)
	}
	check(t, p.Store.DecideHeldImport(t.Context(), held.ID, catalog.DecisionConfirmed))
	p.sync()
	p.expect(`SELECT count(*) FROM records WHERE NOT deleted`, "(3)")
	p.expect(`SELECT origin FROM held_imports`)
}
