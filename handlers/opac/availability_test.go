package opac_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers"
	"laurel/handlers/browsertest"
	"laurel/handlers/site"
	"laurel/handlers/staff/stafftest"
	"laurel/jobs/connection"
	"laurel/jobs/ingest/ingesttest"
)

// bestseller has nine copies of record 1 and two holds waiting. It is imported on the last day of 2026.
var bestseller = map[string]string{
	"libraries.csv": "code,name,parent\nTOWN,Town Libraries,\nASH,Ash Lane,TOWN\nELM,Elm Street,TOWN\nOAK,Oak Road,TOWN\n",
	"records.csv":   "id,title\n1,The Night Gardens\n2,Dune\n3,Emma\n",
	"items.csv": `barcode,item_number,record,owner,call_number,location,status,due
a1,1,1,ASH,FIC MOS c.1,Fiction,Checked out,2027-01-09
a2,2,1,ASH,FIC MOS c.2,Fiction,Checked out,2027-01-05
a3,3,1,ASH,FIC MOS c.3,Fiction,Checked out,2026-12-02
e1,4,1,ELM,FIC MOS,Fiction,Available,
e2,5,1,ELM,FIC MOS,Fiction,Checked out,2026-12-31
e3,6,1,ELM,FIC MOS,Fiction,Available,
e4,7,1,ELM,LP MOS,Large print,Checked out,not a date
o1,8,1,OAK,FIC MOS,Fiction,Checked out,2027-01-20
o2,9,1,OAK,FIC MOS,Fiction,In transit,
d1,10,2,OAK,SF HER,Fiction,Available,
m1,11,3,OAK,FIC AUS,Fiction,Available,
`,
	"holds.csv": "id,record,placed,filled,frozen\n1,1,2026-12-01,,\n2,1,2026-12-02,,\n3,1,2026-11-01,2026-11-09,\n4,1,2026-12-03,,yes\n",
}

type statusFunc func(ctx context.Context, record string) (catalog.LiveStatus, error)

func (f statusFunc) ReadStatus(ctx context.Context, record string, _ []string) (catalog.LiveStatus, error) {
	return f(ctx, record)
}

func serveBestseller(t *testing.T, age time.Duration, system statusFunc) *stafftest.Site {
	t.Parallel()
	config := site.Config{Store: dbtest.New(t), Now: func() time.Time { return importDay.Add(age) }, Limits: handlers.Limits{Places: 1}}
	ingesttest.PathsAt(t, config.Store, importDay, ingesttest.Folder(t, bestseller))
	if system != nil {
		config.Live = connection.NewLive(system, config.Now, slog.New(slog.DiscardHandler))
	}
	return stafftest.Serve(t, config)
}

// afterReturns has a1 back on the shelf, at Oak Road. e3 has been lost, and the other copies of record 1 but e1 deleted.
func afterReturns(_ context.Context, record string) (catalog.LiveStatus, error) {
	if record != "1" {
		return catalog.LiveStatus{}, errors.New("the library system is down")
	}
	return catalog.LiveStatus{Holds: 1, Items: []catalog.Item{
		{Number: "1", Barcode: "a1", Library: "OAK", Status: catalog.StatusAvailable.Status("Available")},
		{Number: "4", Barcode: "e1", Status: catalog.StatusOnLoan.Status("Out"), Due: importDay.AddDate(0, 1, 1)},
		{Number: "6", Barcode: "e3", Status: catalog.StatusLost.Status("Lost")},
	}}, nil
}

func TestLikeCopiesShareARow(t *testing.T) {
	c := serveBestseller(t, 5*time.Minute, nil).Stranger()
	page := get(t, c, "/record/1")
	equal(t, page.Find(".copies tbody tr").Length(), 4)
	inOrder(t, page.Words("main"), "2 of 9 copies available", "2 holds in the queue",
		"Elm Street", "3 copies", "Due 31 Dec", "2 of 3 available", "Large print", "e4",
		"Ash Lane", "FIC MOS", "Was due 2 Dec", "0 of 3 available", "Next due 5 Jan 2027", "Oak Road", "In transit")
	lacks(t, page.Body, "Last checked", "view=live", "c.2")
	inOrder(t, get(t, c, "/record/1?library=OAK").Words("#copy-list"), "Oak Road", "Elm Street", "Ash Lane")
	inOrder(t, get(t, c, "/record/1?lang=fr").Words("main"), "2 réservations en attente", "Prochain retour le 5 janv. 2027")
}

func TestLiveStatusReplacesStoredStatus(t *testing.T) {
	s := serveBestseller(t, 3*time.Hour, afterReturns)
	c := s.Stranger()
	inOrder(t, get(t, c, "/record/1").Words("main"), "2 of 9 copies available", "Last checked 3 hours ago")
	inOrder(t, get(t, c, "/record/1?view=live&library=ELM").Words("main"), "0 of 1 copy available", "1 hold in the queue", "Due 1 Feb 2027", "Oak Road", "a1", "just now")

	fragment := c.Do(http.MethodGet, "/record/2?view=live", nil, http.Header{"Hx-Request": {"true"}})
	equal(t, fragment.Status, http.StatusNoContent)
	inOrder(t, get(t, c, "/record/2?view=live").Words("#copy-list"), "d1", "Available", "Last checked 3 hours ago")

	b := browsertest.New(t, s.URL, browsertest.Options{NoJavaScript: true})
	b.Visit("/record/1")
	b.Screenshot("stored")
	b.Become(browsertest.Options{Phone: true, NoJavaScript: true})
	b.Visit("/record/1?lang=es")
	b.Click(".like-copies summary")
	b.Screenshot("stored on a phone")
	b.Follow("#copy-list noscript a")
	inOrder(t, b.Text("#copy-list"), "a1", "Se acaba de comprobar")

	b.Become(browsertest.Options{})
	b.Visit("/record/1?lang=en")
	b.WaitText("#copy-list", "just now")
	b.WaitText("#availability", "1 of 2 copies available")
	b.CheckAccessibility()
}

func TestASlowLibrarySystemHoldsUpNoPage(t *testing.T) {
	asked, answer := make(chan struct{}), make(chan struct{})
	s := serveBestseller(t, 0, func(ctx context.Context, record string) (catalog.LiveStatus, error) {
		close(asked)
		<-answer
		return afterReturns(ctx, record)
	})
	waiting := make(chan stafftest.Page)
	go func() { waiting <- s.Stranger().Get("/record/1?view=live") }()
	<-asked
	// The site works on one request at a time, so this page would otherwise come only after the other had given up.
	get(t, s.Stranger(), "/record/3")
	close(answer)
	inOrder(t, (<-waiting).Words("#copy-list"), "just now")
}
