package koha_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// object is a row as Koha's API sends it, which has many shapes.
type object map[string]any

const (
	patronID     = 987654321
	patronNote   = "phone Ms Quillfeather"
	clientSecret = "koha-s3cret"
)

// kohaZone is ahead of UTC, so a filter in another zone would select the wrong rows.
var kohaZone = time.FixedZone("", 5*3600)

var idFields = map[string]string{
	"libraries": "library_id", "biblios": "biblio_id", "deleted/biblios": "biblio_id", "items": "item_id",
	"checkouts": "checkout_id", "checkouts?checked_in": "checkout_id", "holds": "hold_id", "holds?old": "hold_id",
}

// standIn answers as api/v1/swagger in Koha's source says that Koha does, for the routes that a sync uses.
type standIn struct {
	*httptest.Server
	mu    sync.Mutex
	now   time.Time
	lists map[string][]object
	token string

	maxPage        int            // caps _per_page
	lacks          map[string]int // the status of each list that this version does not have
	noTotals       bool
	noIDFilters    bool
	ambiguousNames bool // a filter on /biblios has to name the table

	// intercept sees each request for a list first, and reports whether it has answered it.
	intercept      func(w http.ResponseWriter, r *http.Request, list string) bool
	requests, sent int // sent counts rows
}

func newStandIn(t *testing.T) *standIn {
	k := &standIn{now: time.Date(2026, 3, 1, 12, 0, 0, 0, kohaZone), lists: map[string][]object{}, maxPage: 1000}
	k.Server = httptest.NewServer(k)
	t.Cleanup(k.Close)
	return k
}

// put adds a row, or changes the fields of the one with its id.
func (k *standIn) put(list string, row object) {
	row["timestamp"] = k.now.Format(time.RFC3339)
	if old := k.find(list, row[idFields[list]]); old != nil {
		maps.Copy(old, row)
		return
	}
	k.lists[list] = append(k.lists[list], row)
}

func (k *standIn) find(list string, id any) object {
	for _, row := range k.lists[list] {
		if row[idFields[list]] == id {
			return row
		}
	}
	return nil
}

func (k *standIn) remove(list string, id int) object {
	row := k.find(list, id)
	k.lists[list] = slices.DeleteFunc(k.lists[list], func(row object) bool { return row[idFields[list]] == id })
	return row
}

func (k *standIn) addTitle(id int, title string) {
	k.put("biblios", object{"biblio_id": id, "title": title})
}

func (k *standIn) addItem(id, biblio int, library string) {
	k.put("items", object{
		"item_id": id, "biblio_id": biblio, "external_id": fmt.Sprint("B", id), "home_library_id": library, "holding_library_id": library,
		"callnumber": "FIC", "location": "GEN", "item_type_id": "BK", "acquisition_date": "2020-05-06", "checked_out_date": nil,
		"withdrawn": 0, "lost_status": 0, "damaged_status": 0, "not_for_loan_status": 0, "internal_notes": patronNote,
	})
}

func (k *standIn) lend(id, item int) {
	due := k.now.AddDate(0, 0, 14)
	k.put("checkouts", object{
		"checkout_id": id, "item_id": item, "patron_id": patronID, "note": patronNote, "library_id": "EAST",
		"checkout_date": k.now.Format(time.RFC3339), "due_date": due.Format(time.RFC3339), "checkin_date": nil,
	})
	k.put("items", object{"item_id": item, "checked_out_date": due.Format(time.DateOnly)})
}

func (k *standIn) giveBack(id int) {
	loan := k.remove("checkouts", id)
	loan["checkin_date"] = k.now.Format(time.RFC3339)
	k.put("checkouts?checked_in", loan)
	k.put("items", object{"item_id": loan["item_id"], "checked_out_date": nil})
}

func (k *standIn) reserve(id, biblio int) {
	k.put("holds", object{
		"hold_id": id, "biblio_id": biblio, "patron_id": patronID, "notes": patronNote, "pickup_library_id": "WEST",
		"hold_date": k.now.Format(time.DateOnly), "status": nil, "item_id": nil, "suspended": false,
	})
}

func (k *standIn) endHold(id int, ending object) {
	row := k.remove("holds", id)
	maps.Copy(row, ending)
	k.put("holds?old", row)
}

func (k *standIn) deleteTitle(id int) {
	k.remove("biblios", id)
	k.lists["items"] = slices.DeleteFunc(k.lists["items"], func(row object) bool { return row["biblio_id"] == id })
	k.put("deleted/biblios", object{"biblio_id": id, "deleted_on": k.now.Format(time.RFC3339)})
}

func (k *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.requests++
	w.Header().Set("Date", k.now.UTC().Format(http.TimeFormat))
	list := strings.TrimPrefix(r.URL.Path, "/api/v1/")
	for _, option := range []string{"checked_in", "old"} {
		if r.URL.Query().Get(option) == "true" {
			list += "?" + option
		}
	}
	user, password, _ := r.BasicAuth()
	single, isSingle := strings.CutPrefix(list, "biblios/")
	switch {
	case list == "oauth/token" && r.PostFormValue("client_secret") == clientSecret && r.PostFormValue("grant_type") == "client_credentials":
		k.token = fmt.Sprint("token-", k.requests)
		fmt.Fprintf(w, `{"access_token": %q, "token_type": "Bearer", "expires_in": 3600}`, k.token)
	case list == "oauth/token":
		http.Error(w, `{"error": "unauthorized_client"}`, http.StatusForbidden)
	case user+":"+password != "laurel:"+clientSecret && (k.token == "" || r.Header.Get("Authorization") != "Bearer "+k.token):
		http.Error(w, `{"error": "Authentication failure."}`, http.StatusUnauthorized)
	case k.intercept != nil && k.intercept(w, r, list):
	case isSingle:
		id, _ := strconv.Atoi(single)
		fmt.Fprint(w, marcXML(k.find("biblios", id), ""))
	case k.lacks[list] != 0 || idFields[list] == "":
		http.Error(w, `{"errors": [{"message": "Not Found"}]}`, cmp.Or(k.lacks[list], http.StatusNotFound))
	case k.ambiguousNames && list == "biblios" && strings.Contains(r.URL.Query().Get("q"), `"timestamp"`):
		http.Error(w, `{"error_code": "internal_server_error"}`, http.StatusInternalServerError)
	default:
		k.serveList(w, r, list)
	}
}

func (k *standIn) serveList(w http.ResponseWriter, r *http.Request, list string) {
	query := r.URL.Query()
	var filter object
	if err := json.Unmarshal([]byte(cmp.Or(query.Get("q"), "{}")), &filter); err != nil {
		http.Error(w, `{"error_code": "invalid_query"}`, http.StatusBadRequest)
		return
	}
	rows := slices.DeleteFunc(append([]object{}, k.lists[list]...), func(row object) bool { return !k.matches(row, filter) })
	order, descending := strings.CutPrefix(query.Get("_order_by"), "-")
	slices.SortStableFunc(rows, func(a, b object) int { return compare(a[unqualified(order)], b[unqualified(order)]) })
	if descending {
		slices.Reverse(rows)
	}
	if !k.noTotals {
		w.Header().Set("X-Total-Count", strconv.Itoa(len(rows)))
	}
	number, _ := strconv.Atoi(cmp.Or(query.Get("_page"), "1"))
	size, _ := strconv.Atoi(cmp.Or(query.Get("_per_page"), "20"))
	size = min(size, k.maxPage)
	rows = rows[min((number-1)*size, len(rows)):min(number*size, len(rows))]
	k.sent += len(rows)
	if r.Header.Get("Accept") != "application/marcxml+xml" {
		_ = json.NewEncoder(w).Encode(rows)
		return
	}
	fmt.Fprint(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+`<collection xmlns="http://www.loc.gov/MARC21/slim">`)
	for _, row := range rows {
		fmt.Fprint(w, marcXML(row, ""))
	}
	fmt.Fprint(w, "</collection>\n")
}

func unqualified(field string) string { return field[strings.LastIndex(field, ".")+1:] }

func (k *standIn) matches(row, filter object) bool {
	for field, condition := range filter {
		value := row[unqualified(field)]
		switch condition := condition.(type) {
		case []any:
			if !slices.ContainsFunc(condition, func(wanted any) bool { return compare(value, wanted) == 0 }) {
				return false
			}
		case map[string]any:
			if ignored := k.noIDFilters && strings.HasSuffix(field, "_id"); !ignored && compare(value, condition[">"]) <= 0 {
				return false
			}
		default:
			if compare(value, condition) != 0 {
				return false
			}
		}
	}
	return true
}

// compare orders numbers as numbers, and times as text, which like MariaDB ignores their offsets.
func compare(a, b any) int {
	x, notNumber := strconv.ParseFloat(fmt.Sprint(a), 64)
	y, _ := strconv.ParseFloat(fmt.Sprint(b), 64)
	if notNumber != nil {
		return strings.Compare(fmt.Sprintf("%.19s", a), fmt.Sprintf("%.19s", b))
	}
	return cmp.Compare(x, y)
}

func marcXML(row object, items string) string {
	return fmt.Sprintf(`<record><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">777</controlfield>
		<datafield tag="245" ind1="0" ind2="0"><subfield code="a">%s</subfield></datafield>%s
		<datafield tag="999" ind1=" " ind2=" "><subfield code="c">%d</subfield><subfield code="d">%[3]d</subfield></datafield></record>`,
		row["title"], items, row["biblio_id"])
}
