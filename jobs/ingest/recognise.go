package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"laurel/db/catalog"
)

// part is a file, or a sheet of a workbook, that has been recognised.
type part struct {
	kind catalog.DataKind // decides when it is read
	read func(context.Context) error
}

// recogniser returns a file's parts, or none if the file is not of its form.
type recogniser func(*session, file) ([]part, error)

// recognisers are tried in order. Tables come last, since any text might be one.
func recognisers() []recogniser {
	return []recogniser{recogniseMARC, recogniseCounter, recogniseBadges, recogniseTables}
}

// notData is the error for a file that is nothing Laurel reads. In a folder such a file is passed over.
type notData struct{ why string }

func (e notData) Error() string { return e.why }

// recogniseAll finds what the files hold, in the order in which it must be read.
func (s *session) recogniseAll(files []file) ([]part, error) {
	var parts []part
	for _, f := range files {
		found, err := s.recognise(f)
		if _, harmless := errors.AsType[notData](err); harmless && f.optional {
			s.Notice(fmt.Sprintf("%s was passed over: %v", f.name, err))
		} else if err != nil {
			return nil, badFile(f.name, err)
		}
		parts = append(parts, found...)
	}
	if len(parts) == 0 {
		return nil, catalog.Errorf(catalog.Invalid, "there is nothing to import: no file is MARC, a table that Laurel knows, a COUNTER report or a list of badges")
	}
	order := catalog.DataKinds()
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(slices.Index(order, a.kind), slices.Index(order, b.kind)) })
	return parts, nil
}

func (s *session) recognise(f file) ([]part, error) {
	for _, recognise := range recognisers() {
		if parts, err := recognise(s, f); len(parts) > 0 || err != nil {
			return parts, err
		}
	}
	return nil, notData{"it is empty"}
}
