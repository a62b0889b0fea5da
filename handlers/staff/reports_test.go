package staff_test

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"

	"laurel/db/catalog"
	"laurel/db/dbtest"
	"laurel/handlers/browsertest"
	"laurel/jobs/ingest/ingesttest"
)

// townWithHolds has seven holds at North on r8, whose title looks like a formula, and four at South on r11.
func townWithHolds(t *testing.T) town {
	t.Helper()
	w, placed := newTown(t), time.Now().AddDate(0, 0, -2).Format(time.DateOnly)
	ingesttest.Files(t, w.Store, map[string]string{
		"records.csv": "id,title,author,isbn\nr11,Emma,\"Austen, Jane\",9780141439587\n",
		"items.csv":   "barcode,record,owner,call_number,active\nb11,r11,NORTH,823.7 AUS,2020-01-01\n",
		"holds.csv":   "record,pickup_library,placed\n" + strings.Repeat("r8,NORTH,"+placed+"\n", 7) + strings.Repeat("r11,SOUTH,"+placed+"\n", 4),
	})
	return w
}

func TestFromAPurchaseReportToItsCSV(t *testing.T) {
	t.Parallel()
	b, downloads := townWithHolds(t).Browser("ada", browsertest.Options{}), t.TempDir()
	b.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads})
		return err
	}))
	b.Follow(`.staff-nav a[href="/staff/reports"]`)
	b.CheckAccessibility()
	b.Follow(`main a[href="/staff/reports/purchase"]`)
	same(t, "the summary", b.Text("#summary"), "2 titles need more copies")
	same(t, "copies to buy", strings.Join(b.Texts("td.buy"), " "), "2 1")
	same(t, "the chart", strings.Join(b.Texts(".report-chart dt"), "|"), "=SUM(1) <b>bold</b>|Emma")

	b.Type("#ratio", "2")
	b.Follow("#show")
	same(t, "copies to buy at two holds each", strings.Join(b.Texts("td.buy"), " "), "3 1")
	b.Click("#download")
	path := filepath.Join(downloads, "purchase-TOWN-"+time.Now().Format(time.DateOnly)+".csv")
	var saved []byte
	dbtest.Eventually(t, "the file is saved", func() bool {
		saved, _ = os.ReadFile(path)
		return len(saved) > 0
	})
	placed := time.Now().AddDate(0, 0, -2).Format(time.DateOnly)
	same(t, "the file", string(saved), "\ufeffrecord,title,author,year,format,isbn,call_number,holds,copies,on_order,ratio,buy,copies_elsewhere,oldest_hold\n"+
		"r8,'=SUM(1) <b>bold</b>,,,book,,,7,1,0,7,3,0,"+placed+"\n"+
		"r11,Emma,\"Austen, Jane\",,book,9780141439587,823.7 AUS,4,1,0,4,1,0,"+placed+"\n")

	for _, name := range catalog.ReportNames() {
		b.Visit("/staff/reports/" + string(name))
		b.Wait(".report-chart rect")
		b.CheckAccessibility()
	}
}

func TestReportsKeepToTheUsersLibrariesAndExplainBadSettings(t *testing.T) {
	t.Parallel()
	sam := townWithHolds(t).Client("sam")
	same(t, "South's titles", sam.Get("/staff/reports/purchase").Words("tbody th a"), "Emma")
	says(t, sam.Get("/staff/reports/transfer").Words("td.barcode, td.from, td.to"), "b11 North Branch South Branch")
	says(t, sam.Get("/staff/reports/weeding").Words("main"), "No copy has been held that long")
	for _, path := range []string{"purchase?library=NORTH", "weeding.csv?library=TOWN"} {
		same(t, path, sam.Get("/staff/reports/"+path).Status, http.StatusForbidden)
	}
	for path, want := range map[string]string{
		"purchase?ratio=0": "from 0.1 to 1000", "purchase.csv?ratio=NaN": "from 0.1 to 1000", "weeding?idle=3": "with its unit",
		"transfer?idle=ages": "not a length of time", "trending?as_of=soon": "Give a date",
	} {
		page := sam.Get("/staff/reports/" + path)
		same(t, path, page.Status, http.StatusUnprocessableEntity)
		says(t, page.Words(".field-error"), want)
	}
	for _, path := range []string{"purchase?page=99", "trending?period=1000+years&as_of=1000-01-01", "weeding?idle=1000+years&as_of=9999-12-31"} {
		same(t, path, sam.Get("/staff/reports/"+path).Status, http.StatusOK)
	}
}
