package koha

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"laurel/jobs/connection"
)

const (
	mediaJSON    = "application/json"
	mediaMARCXML = "application/marcxml+xml"
)

// row is an element of one of Koha's lists.
type row interface {
	id() id           // 0 if it cannot be read
	modified() string // its timestamp; empty if it has none
}

// route is one of Koha's lists.
type route[Row row] struct {
	name       string // for the user, and for the cursor
	path       string
	permission string
	accept     string
	decode     func(io.Reader) ([]Row, error)

	// option is a parameter that asks for past rows in place of current ones. A version of
	// Koha that lacks it may send the current ones again, which belongs tells apart.
	option  string
	belongs func(Row) bool

	fields fieldNames
	// qualified is for lists that join tables. Some versions of Koha find the plain names ambiguous there.
	qualified fieldNames
}

// fieldNames are those of a row's id and timestamp, in filters and orders.
type fieldNames struct{ id, timestamp string }

func jsonRoute[Row row](name, path, idField, permission string) route[Row] {
	return route[Row]{
		name: name, path: path, permission: permission,
		accept: mediaJSON, decode: decodeJSON[Row], fields: fieldNames{idField, "timestamp"},
	}
}

func (rt route[Row]) past(name, option string, ended func(Row) bool) route[Row] {
	rt.name, rt.option, rt.belongs = name, option, ended
	return rt
}

// Koha's permissions.
const (
	catalogue   = "catalogue"
	circulation = "circulate_remaining_permissions"
	placeHolds  = "place_holds"
)

var (
	itemsRoute     = jsonRoute[item]("items", "/items", "item_id", catalogue)
	openLoansRoute = jsonRoute[checkout]("current loans", "/checkouts", "checkout_id", circulation)
	pastLoansRoute = openLoansRoute.past("past loans", "checked_in", checkout.ended)
	openHoldsRoute = jsonRoute[hold]("current holds", "/holds", "hold_id", placeHolds)
	pastHoldsRoute = openHoldsRoute.past("past holds", "old", hold.ended)

	recordsRoute = route[record]{
		name: "records", path: "/biblios", permission: catalogue, accept: mediaMARCXML, decode: decodeMARCXML,
		fields: fieldNames{"biblio_id", "timestamp"}, qualified: fieldNames{"me.biblio_id", "metadata.timestamp"},
	}
	deletedRoute = route[biblio]{
		name: "deleted records", path: "/deleted/biblios", permission: catalogue, accept: mediaJSON, decode: decodeJSON[biblio],
		fields: fieldNames{"biblio_id", "deleted_on"}, qualified: fieldNames{"me.biblio_id", "me.deleted_on"},
	}
)

// decodeJSON's errors quote nothing of the reply, which may be about a patron.
func decodeJSON[Row any](body io.Reader) (rows []Row, err error) {
	err = json.NewDecoder(body).Decode(&rows)
	mismatch, mismatched := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case err == nil, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return rows, err
	case mismatched && mismatch.Field != "":
		return nil, errors.New("the reply's " + mismatch.Field + " is not of the type that Koha's API specifies")
	}
	return nil, errors.New("the reply is not a JSON list; is this the address of Koha's staff interface?")
}

// isMissing recognises the answers of a version of Koha that lacks a route or one of its parameters.
func isMissing(err error) bool {
	switch connection.StatusOf(err) {
	case http.StatusBadRequest, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusNotImplemented:
		return true
	}
	return false
}
