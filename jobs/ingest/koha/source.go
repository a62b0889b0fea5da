package koha

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"laurel/db/catalog"
	"laurel/db/load"
)

// chooseSource keeps to the source of earlier imports from Koha, since a loan's id is its identity only within a source.
func (s *session) chooseSource(ctx context.Context) error {
	s.cursor.Source = cmp.Or(s.config.Source, s.before.Source)
	synced := s.before.Known.Items != nil || s.before.Known.Records != nil
	if synced && !strings.EqualFold(s.cursor.Source, s.before.Source) {
		return catalog.Errorf(catalog.Conflict, "earlier syncs used the source %q, and under another every loan would count twice", s.before.Source)
	}
	if synced {
		return nil
	}
	loans, err := sampleOf(s.run.Zone, func(c checkout) string { return c.Out }, &s.openLoans, &s.pastLoans)
	if err != nil {
		return err
	}
	holds, err := sampleOf(s.run.Zone, func(h hold) string { return h.Placed }, &s.openHolds, &s.pastHolds)
	if err != nil {
		return err
	}
	source, found, err := load.SourceOfEvents(ctx, s.run.Store, loans, holds)
	switch {
	case err != nil, !found, strings.EqualFold(source, s.cursor.Source):
		return err
	case s.config.Source != "":
		return catalog.Errorf(catalog.Conflict, "Koha's loans or holds were imported under the source %q, and under another they would count twice; leave out the source", source)
	}
	s.run.Notice(fmt.Sprintf("the sync uses the source %q, under which Koha's loans or holds were imported before", source))
	s.cursor.Source = source
	return nil
}

// sampleOf picks rows from all through each list, since files may have had only a part of the history.
func sampleOf[Row row](zone *time.Location, began func(Row) string, lists ...*spool[Row]) (load.EventSample, error) {
	const size = 1000
	sample, dates := load.EventSample{}, clock{zone: zone}
	for _, list := range lists {
		seen, step := 0, len(list.ids)/size+1
		err := list.each(func(row Row) error {
			if seen%step == 0 {
				sample[row.id().code()] = dates.read("date", began(row))
			}
			seen++
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return sample, nil
}
