package koha

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"laurel/jobs/connection"
)

const (
	pageSize  = 250
	idsAtOnce = 100 // in one filter, which has to fit in a URL
)

// selection picks rows of a list. Its zero value picks all.
type selection struct {
	since        time.Time // rows modified after it
	after, until id        // rows with ids in this range; until is inclusive, and 0 for no end
	field        string    // rows that have one of values in this field
	values       []id
}

// filter is the selection in Koha's query language, or "". It leaves out until, at which the caller stops.
func (s selection) filter(names fieldNames) string {
	var conditions []string
	if !s.since.IsZero() {
		conditions = append(conditions, fmt.Sprintf(`%q:{">":%q}`, names.timestamp, s.since.Format(time.RFC3339)))
	}
	if s.after > 0 {
		conditions = append(conditions, fmt.Sprintf(`%q:{">":%d}`, names.id, s.after))
	}
	switch {
	case len(s.values) == 1:
		conditions = append(conditions, fmt.Sprintf(`%q:%d`, s.field, s.values[0]))
	case len(s.values) > 1:
		conditions = append(conditions, fmt.Sprintf(`%q:%s`, s.field, strings.ReplaceAll(fmt.Sprint(s.values), " ", ",")))
	}
	if conditions == nil {
		return ""
	}
	return "{" + strings.Join(conditions, ",") + "}"
}

// page is one reply of a list.
type page[Row any] struct {
	rows  []Row
	total int // of the rows that match; negative if Koha did not say
}

// reader reads lists for one run or one record's page.
type reader struct {
	*api
	qualified map[string]bool // the routes that need their qualified field names
	began     time.Time       // the time of the first reply, on Koha's clock; zero if it did not say
	progress  func(name string, done, total int)
}

func newReader(a *api) *reader {
	return &reader{api: a, qualified: map[string]bool{}, progress: func(string, int, int) {}}
}

func getPage[Row any](ctx context.Context, r *reader, path, accept string, query url.Values, decode func(io.Reader) ([]Row, error)) (p page[Row], err error) {
	reply, err := r.get(ctx, strings.TrimSuffix(path+"?"+query.Encode(), "?"), accept, func(body io.Reader) (err error) {
		p.rows, err = decode(body)
		return err
	})
	if err != nil {
		return p, err
	}
	if r.began.IsZero() {
		r.began, _ = http.ParseTime(reply.Header.Get("Date")) // zero if there is none
	}
	if p.total, err = strconv.Atoi(reply.Header.Get("X-Total-Count")); err != nil {
		p.total = -1
	}
	return p, nil
}

func (rt route[Row]) names(r *reader) fieldNames {
	if r.qualified[rt.name] {
		return rt.qualified
	}
	return rt.fields
}

func (rt route[Row]) page(ctx context.Context, r *reader, which selection, number, size int) (page[Row], error) {
	query := url.Values{"_order_by": {rt.names(r).id}, "_page": {strconv.Itoa(number)}, "_per_page": {strconv.Itoa(size)}}
	if filter := which.filter(rt.names(r)); filter != "" {
		query.Set("q", filter)
	}
	if rt.option != "" {
		query.Set(rt.option, "true")
	}
	p, err := getPage(ctx, r, rt.path, rt.accept, query, rt.decode)
	return p, r.explainRefusal(err, rt.permission)
}

// firstPage tries the route's other field names if Koha cannot run the query.
func (rt route[Row]) firstPage(ctx context.Context, r *reader, which selection) (page[Row], error) {
	p, err := rt.page(ctx, r, which, 1, pageSize)
	status := connection.StatusOf(err)
	if rt.qualified == (fieldNames{}) || status != http.StatusBadRequest && status != http.StatusInternalServerError {
		return p, err
	}
	r.qualified[rt.name] = !r.qualified[rt.name]
	if other, failure := rt.page(ctx, r, which, 1, pageSize); failure == nil {
		return other, nil
	}
	r.qualified[rt.name] = !r.qualified[rt.name]
	return p, err
}

// errNoRoute is wrapped by the error for a list that this version of Koha does not have.
var errNoRoute = errors.New("this version of Koha lacks the route, or the address is not Koha's")

// list visits the selected rows in the order of their ids. Each request asks for the ids after the last one seen,
// and not for the next page, so that a row which comes or goes meanwhile cannot shift another out of sight.
// A short page is not taken for the end, since a server may cap the size.
func (rt route[Row]) list(ctx context.Context, r *reader, which selection, visit func(Row) error) error {
	p, err := rt.firstPage(ctx, r, which)
	if isMissing(err) {
		return fmt.Errorf("%w; %w", err, errNoRoute)
	}
	position, done, total := pager{selection: which, number: 1, last: which.after}, 0, p.total
	for err == nil {
		fresh, more, disorder := advance(&position, p)
		if disorder != nil {
			return fmt.Errorf("%s%s: %w", r.config.base(), rt.path, disorder)
		}
		for _, row := range fresh {
			if err := visit(row); err != nil {
				return err
			}
		}
		if !more {
			return nil
		}
		done += len(fresh)
		r.progress(rt.name, done, max(total, 0))
		if p, err = rt.page(ctx, r, position.selection, position.number, pageSize); err != nil {
			err = fmt.Errorf("%s after number %d: %w", rt.name, position.last, err)
		}
	}
	return err
}

// listBy visits the rows that have one of the values in a field. A server may send others too.
func (rt route[Row]) listBy(ctx context.Context, r *reader, field string, values []id, visit func(Row) error) error {
	for some := range slices.Chunk(values, idsAtOnce) {
		if err := rt.list(ctx, r, selection{field: field, values: some}, visit); err != nil {
			return err
		}
	}
	return nil
}

// listIDs takes ids in order. A filter has one condition for each field, so it asks again for those after a capped page.
func (rt route[Row]) listIDs(ctx context.Context, r *reader, ids []id, visit func(Row) error) error {
	for len(ids) > 0 {
		some := ids[:min(len(ids), idsAtOnce)]
		p, err := rt.page(ctx, r, selection{field: rt.names(r).id, values: some}, 1, idsAtOnce)
		if err != nil {
			return err
		}
		answered := 0
		for _, row := range p.rows {
			if i, wanted := slices.BinarySearch(some, row.id()); wanted {
				answered = max(answered, i+1)
				if err := visit(row); err != nil {
					return err
				}
			}
		}
		if answered == 0 || p.total == len(p.rows) {
			answered = len(some)
		}
		ids = ids[answered:]
	}
	return nil
}
