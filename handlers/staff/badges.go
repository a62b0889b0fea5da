package staff

import (
	"fmt"
	"hash/fnv"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/jobs/ingest"
	"laurel/ranking"
	view "laurel/views/staff"
)

const (
	// maxPreviews is how many previews one process calculates at a time. Each is as heavy as a recalculation.
	maxPreviews = 2
	// multipartOverhead is for the parts of an upload that are not the file.
	multipartOverhead = 64 << 10
)

// badgePages are the grid, the editor and each badge's own page.
type badgePages struct {
	Config
	previews chan struct{}
}

func newBadgePages(config Config) badgePages {
	return badgePages{config, make(chan struct{}, maxPreviews)}
}

func (h badgePages) Routes(r *routes) {
	r.Staff.Read("/staff/badges", h.grid)
	r.Staff.Read("/staff/badges/download", h.download)
	r.Staff.Read("/staff/badges/upload", h.askUpload)
	r.Staff.Upload("/staff/badges/upload", ingest.MaxBadgeBytes+multipartOverhead, h.upload)

	r.Staff.Read(view.BadgeWhyPath, h.why)
	r.Staff.Read(view.StartersPath, h.offerStarters)
	r.Admin.Post(view.StartersPath, h.adoptStarters)
	r.Admin.Post(view.StartersPath+"/undo", h.undoStarters)

	r.Staff.Read("/staff/badges/new", h.add)
	r.Staff.Read("/staff/badges/:id/edit", h.edit)
	r.Staff.Read("/staff/badges/:id/duplicate", h.duplicate)
	r.Staff.Post("/staff/badges", h.submit)
	r.Staff.Post("/staff/badges/preview", h.preview)

	r.Staff.Read("/staff/badges/:id", h.show)
	r.Staff.Read("/staff/badges/:id/earners.csv", h.earners)
	r.Staff.Read("/staff/badges/:id/delete", h.askDelete)
	r.Staff.Post("/staff/badges/:id/delete", h.delete)
	r.Staff.Post("/staff/badges/:id/recalculate", h.recalculate)
	r.Staff.Post("/staff/badges/:id/clear", h.clear)

	r.Panel(h.panel)
}

// badge reads the badge with the given id, and the tree in which it lies.
func (h badgePages) badge(c echo.Context, id string) (catalog.Badge, catalog.Tree, error) {
	number, err := strconv.ParseInt(id, 10, 32)
	if err != nil {
		return catalog.Badge{}, nil, echo.ErrNotFound
	}
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return catalog.Badge{}, nil, err
	}
	badge, err := h.Store.Badge(c.Request().Context(), catalog.BadgeID(number))
	return badge, tree, err
}

// ownBadge is badge, for a user who is about to change it.
func (h badgePages) ownBadge(c echo.Context, id string) (catalog.Badge, catalog.Tree, error) {
	badge, tree, err := h.badge(c, id)
	if err == nil {
		err = mayManage(c, tree, badge.Scope)
	}
	return badge, tree, err
}

// mayManage refuses a library that is not the user's. A code that is no library's is left for validation to report.
func mayManage(c echo.Context, tree catalog.Tree, code string) error {
	library, known := tree.ByCode(code)
	if !known || currentUser(c).Manages(tree, library.ID) {
		return nil
	}
	own, _ := tree.Get(currentUser(c).Library)
	return catalog.Errorf(catalog.Forbidden, "You cannot change the badges of %s. Your account manages those of %s and any libraries below it.", library.Name, own.Name)
}

func (h badgePages) askDelete(c echo.Context) error {
	badge, tree, err := h.ownBadge(c, c.Param("id"))
	if err != nil {
		return err
	}
	return renderDialog(c, http.StatusOK, view.DeleteBadge(badge, tree))
}

func (h badgePages) delete(c echo.Context) error {
	badge, _, err := h.ownBadge(c, c.Param("id"))
	if err == nil {
		err = h.Store.DeleteBadge(c.Request().Context(), badge.ID)
	}
	if err != nil {
		return err
	}
	return redirectDone(c, gridCameFrom(c), fmt.Sprintf("Deleted “%s”.", badge.Name))
}

func (h badgePages) recalculate(c echo.Context) error {
	badge, tree, err := h.ownBadge(c, c.Param("id"))
	if err == nil && badge.Status == ranking.Paused {
		err = catalog.Errorf(catalog.Conflict, "“%s” is paused. Make it active or a draft, and it will be calculated.", badge.Name)
	}
	if err == nil {
		err = h.Store.RequestRecalculation(c.Request().Context(), badge.ID)
	}
	if err != nil {
		return err
	}
	return redirectDone(c, backTo(c, badge, tree), fmt.Sprintf("“%s” will be recalculated now.", badge.Name))
}

func (h badgePages) clear(c echo.Context) error {
	badge, tree, err := h.ownBadge(c, c.Param("id"))
	if err == nil {
		err = h.Store.ClearLastRefresh(c.Request().Context(), badge.ID)
	}
	if err != nil {
		return err
	}
	return redirectDone(c, backTo(c, badge, tree), fmt.Sprintf("Cleared the last refresh time of “%s”, so it is due now.", badge.Name))
}

func referrer(c echo.Context) *url.URL {
	if from, err := url.Parse(c.Request().Referer()); err == nil {
		return from
	}
	return &url.URL{}
}

// gridCameFrom is the grid as the user last had it, if that is where they were.
func gridCameFrom(c echo.Context) string {
	if from := referrer(c); from.Path == view.BadgesPath {
		return from.RequestURI()
	}
	return view.BadgesPath
}

// backTo is where the user was, or a page like it, on which the badge can be seen.
func backTo(c echo.Context, badge catalog.Badge, tree catalog.Tree) string {
	from := referrer(c)
	if _, err := strconv.Atoi(strings.TrimPrefix(from.Path, view.BadgesPath+"/")); err == nil {
		return view.BadgePath(badge.ID)
	}
	query := view.ParseGridQuery(from.Query(), tree, currentUser(c))
	if !query.Shows(badge, tree) {
		query.Library, _ = tree.Get(badge.Library)
	}
	return query.URL(view.BadgesPath)
}

// fingerprint changes whenever what a page shows of these badges does, so that one which polls is redrawn only then.
func fingerprint(now time.Time, badges ...catalog.Badge) string {
	sum := fnv.New64a()
	_, _ = fmt.Fprintln(sum, now.Truncate(time.Minute).Unix())
	for _, b := range badges {
		_, _ = fmt.Fprintln(sum, b.ID, b.Version, b.Run, b.State(now), b.LastRefresh.Unix(), b.RetryAt.Unix())
	}
	return strconv.FormatUint(sum.Sum64(), 36)
}

// renderDialog sends htmx the content of the modal, and anyone else a page of it.
func renderDialog(c echo.Context, status int, dialog view.Dialog) error {
	return handlers.RenderEither(c, status, view.DialogPage(dialog), dialog.Content)
}

func (h Config) localNow() time.Time { return h.Now().In(h.Zone) }
