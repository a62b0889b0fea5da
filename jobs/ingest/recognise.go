package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"laurel/db/catalog"
)

// part is a file, or a sheet of a workbook, that has been recognised.
type part struct {
	kind       catalog.DataKind // decides when it is read
	precedence int              // the greater is read first within its kind
	read       func(context.Context) error
	// refusal is why read will only reject it, if it will.
	refusal error
}

func allRefused(parts []part) bool {
	return !slices.ContainsFunc(parts, func(p part) bool { return p.refusal == nil })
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
func (s *session) recogniseAll(ctx context.Context, files []file) ([]part, error) {
	var parts []part
	var faults, passed []error
	for _, f := range files {
		found, err := s.recognise(f)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if _, harmless := errors.AsType[notData](err); harmless && f.optional && !s.mustRead(f) {
			s.Notice(fmt.Sprintf("%s was passed over: %v", f.name, err))
			passed = append(passed, badFile(f.name, err))
		} else if err != nil {
			faults = append(faults, badFile(f.name, err))
		}
		parts = append(parts, found...)
	}
	if err := s.mappings.checkUsed(); err != nil {
		return nil, err
	}
	switch {
	case len(faults) == 1 && len(files) == 1:
		return nil, faults[0]
	case len(faults) > 0:
		return nil, listFaults("mend or leave out what cannot be read, and import again", faults)
	case allRefused(parts):
		for _, p := range parts {
			faults = append(faults, p.refusal)
		}
		return nil, listFaults("there is nothing to import: no file is MARC, a table that Laurel knows, a COUNTER report that it can use or a list of badges",
			append(faults, passed...))
	}
	order := catalog.DataKinds()
	slices.SortStableFunc(parts, func(a, b part) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.kind), slices.Index(order, b.kind)), cmp.Compare(b.precedence, a.precedence))
	})
	return parts, nil
}

// mustRead reports whether a file may belong to a replacing import. Skipping
// an unreadable export would remove everything that it should have listed.
func (s *session) mustRead(f file) bool { return s.Settings().Replace && f.namedAsData() }

// listFaults names several files' faults at once, so that they need not be found one import at a time.
func listFaults(lead string, faults []error) error {
	const most = 10
	var lines []string
	for _, fault := range faults[:min(len(faults), most)] {
		lines = append(lines, fault.Error())
	}
	if len(faults) > most {
		lines = append(lines, fmt.Sprintf("and %d more", len(faults)-most))
	}
	if len(lines) > 0 { // with semicolons, since a web page runs the lines together
		lead += ":\n  " + strings.Join(lines, ";\n  ")
	}
	return catalog.Errorf(catalog.Invalid, "%s", lead)
}

func (s *session) recognise(f file) ([]part, error) {
	for _, recognise := range recognisers() {
		if parts, err := recognise(s, f); len(parts) > 0 || err != nil {
			return parts, err
		}
	}
	return nil, notData{"it is empty"}
}
