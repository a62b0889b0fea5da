package staff

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking"
	view "laurel/views/staff"
)

func (h badgePages) add(c echo.Context) error {
	tree, err := h.Store.Libraries(c.Request().Context())
	if err != nil {
		return err
	}
	badge := ranking.NewBadge()
	badge.Scope = ownScope(c, tree, c.QueryParam("library"))
	badge.Parameter, badge.AgeHorizon, badge.Percentile = ranking.Circulations, ranking.MustInterval("1 year"), 75
	draft, err := startFrom(badge)
	if err != nil {
		return err
	}
	return h.openEditor(c, http.StatusOK, view.BadgeEditor{BadgeDraft: draft, Tree: tree, Gallery: true})
}

func (h badgePages) edit(c echo.Context) error {
	badge, tree, err := h.ownBadge(c, c.Param("id"))
	if err != nil {
		return err
	}
	draft, err := revisionOf(badge, badge.Badge)
	if err != nil {
		return err
	}
	return h.openEditor(c, http.StatusOK, view.BadgeEditor{BadgeDraft: draft, Tree: tree})
}

// duplicate starts a badge from any other, which is how a branch adopts a neighbour's.
func (h badgePages) duplicate(c echo.Context) error {
	badge, tree, err := h.badge(c, c.Param("id"))
	if err != nil {
		return err
	}
	badge.Scope = ownScope(c, tree, badge.Scope)
	if badge.Name, err = h.freeName(c, badge.Badge); err != nil {
		return err
	}
	draft, err := startFrom(badge.Badge)
	if err != nil {
		return err
	}
	return h.openEditor(c, http.StatusOK, view.BadgeEditor{BadgeDraft: draft, Tree: tree})
}

// submit answers every button of the editor. Only Save stores anything.
func (h badgePages) submit(c echo.Context) error {
	editor, err := h.readEditor(c)
	if err != nil {
		return err
	}
	switch verb, object, _ := strings.Cut(editor.Form.Get("do"), ":"); verb {
	case "", view.VerbSave:
		return h.save(c, editor)
	case view.VerbRecipe:
		typed := editor.BadgeDraft
		err = h.followRecipe(c, &editor, object)
		editor.Kept = keepTyped(&editor.BadgeDraft, typed)
	case view.VerbRecipeOnly:
		err = h.followRecipe(c, &editor, object)
	case view.VerbSuggestion:
		if suggested, found := typedBadge(editor.BadgeDraft).SuggestedImportanceInterval(); found {
			editor.Form.Values.Set("importance_interval", suggested.String())
		}
	case view.VerbAdd, view.VerbGroup, view.VerbRemove:
		editor.Focus = rearrange(&editor.Filter, view.FilterRoot, verb, object)
	case view.VerbPreview:
		editor.Preview, err = h.previewOf(c, editor)
	}
	if err != nil {
		return err
	}
	if c.Request().Header.Get("HX-Target") == view.FilterID {
		return handlers.Render(c, http.StatusOK, view.FilterBuilder(editor.BadgeDraft))
	}
	return h.openEditor(c, http.StatusOK, editor)
}

// readEditor reads the posted editor, and refuses a scope that is not the user's.
func (h badgePages) readEditor(c echo.Context) (editor view.BadgeEditor, err error) {
	if editor.Form, err = readForm(c); err != nil {
		return editor, err
	}
	if editor.Tree, err = h.Store.Libraries(c.Request().Context()); err != nil {
		return editor, err
	}
	editor.Filter = readConditions(editor.Form)
	// From here on the scope is a code exactly as the tree has it, so the store cannot read it as another library.
	scope, _ := editor.Tree.ByCode(editor.Form.Get("scope"))
	editor.Form.Values.Set("scope", scope.Code)
	return editor, mayManage(c, editor.Tree, scope.Code)
}

func (h badgePages) save(c echo.Context, editor view.BadgeEditor) (err error) {
	form := editor.Form
	badge := catalog.Badge{Badge: badgeOf(editor.BadgeDraft)}
	if id := form.Get("id"); id != "" {
		stored, _, err := h.ownBadge(c, id)
		switch {
		case catalog.KindOf(err) == catalog.NotFound:
			form.Values.Del("id")
			editor.Deleted = true
			return h.openEditor(c, http.StatusUnprocessableEntity, editor)
		case err != nil:
			return err
		case form.Valid() && form.Get("version") != strconv.Itoa(stored.Version):
			return h.reconcile(c, editor, badge.Badge, stored)
		}
		badge.ID, badge.Version = stored.ID, stored.Version
	}
	if !form.Valid() {
		return h.openEditor(c, http.StatusUnprocessableEntity, editor)
	}
	saved, err := h.Store.SaveBadge(c.Request().Context(), badge)
	switch {
	case catalog.KindOf(err) == catalog.Conflict:
		return h.reconcile(c, editor, badge.Badge, saved)
	case noteProblems(form, badge.Badge, err):
		return h.openEditor(c, http.StatusUnprocessableEntity, editor)
	case err != nil:
		return err
	}
	message := fmt.Sprintf("Saved “%s”. It will be calculated now, and then every %s.", saved.Name, strings.TrimPrefix(saved.ScheduledInterval().String(), "1 "))
	if saved.Status == ranking.Paused {
		message = fmt.Sprintf("Saved “%s”. It is paused.", saved.Name)
	}
	for _, warning := range saved.Warnings() {
		message += " " + warning.Message
	}
	return redirectDone(c, backTo(c, saved, editor.Tree), message)
}

// reconcile reopens the editor with both people's changes in it, for the second of them to look over.
func (h badgePages) reconcile(c echo.Context, editor view.BadgeEditor, mine ranking.Badge, theirs catalog.Badge) error {
	base, err := ranking.ParseBadge([]byte(editor.Form.Get("base")))
	if err != nil {
		base = ranking.Badge{} // with nothing to compare, all of this user's values are kept
	}
	merged, err := ranking.Merge(base, mine, theirs.Badge)
	if err != nil {
		return err
	}
	if editor.BadgeDraft, err = revisionOf(theirs, merged); err != nil {
		return err
	}
	editor.Clash = &view.BadgeClash{Base: base, Theirs: theirs.Badge, Merged: merged}
	return h.openEditor(c, http.StatusUnprocessableEntity, editor)
}

// revisionOf is a draft that will replace a stored badge, and that remembers it as it is now.
func revisionOf(stored catalog.Badge, revised ranking.Badge) (view.BadgeDraft, error) {
	draft := draftOf(revised)
	base, err := json.Marshal(stored.Badge)
	draft.Form.Values.Set("id", strconv.Itoa(int(stored.ID)))
	draft.Form.Values.Set("version", strconv.Itoa(stored.Version))
	draft.Form.Values.Set("base", string(base))
	return draft, err
}

func (h badgePages) openEditor(c echo.Context, status int, editor view.BadgeEditor) (err error) {
	ctx := c.Request().Context()
	editor.Badge = typedBadge(editor.BadgeDraft)
	scope, _ := editor.Tree.ByCode(editor.Form.Get("scope"))
	if editor.Groups, err = h.Store.LocationGroups(ctx, scope.ID); err != nil {
		return err
	}
	if editor.Sources, err = h.Store.Sources(ctx); err != nil {
		return err
	}
	if editor.Modifiers, err = h.Store.CircModifiers(ctx); err != nil {
		return err
	}
	if editor.Lists, err = h.Store.ListNames(ctx); err != nil {
		return err
	}
	return renderDialog(c, status, view.EditBadge(editor))
}

// ownScope is the library with that code if the user manages it, and otherwise their own.
func ownScope(c echo.Context, tree catalog.Tree, code string) string {
	library, managed := currentUser(c).Managed(tree).ByCode(code)
	if !managed {
		library, _ = tree.Get(currentUser(c).Library)
	}
	return library.Code
}

func (h badgePages) followRecipe(c echo.Context, editor *view.BadgeEditor, key string) error {
	recipes := ranking.Recipes()
	i := slices.IndexFunc(recipes, func(r ranking.Recipe) bool { return r.Key == key })
	if i < 0 {
		return catalog.Errorf(catalog.Invalid, "there is no such recipe")
	}
	scope, _ := editor.Tree.ByCode(editor.Form.Get("scope"))
	groups, err := h.Store.LocationGroups(c.Request().Context(), scope.ID)
	if err != nil {
		return err
	}
	badge := recipes[i].Badge
	badge.Scope = scope.Code
	lists, err := h.Store.ListsUncounted(c.Request().Context())
	if err != nil {
		return err
	}
	// A library that keeps its picks on a display, and has no list of them, need not start one.
	_, listed := catalog.FindList(lists, editor.Tree, scope.ID, badge.List)
	if !listed && slices.ContainsFunc(groups, func(g catalog.LocationGroup) bool { return strings.EqualFold(g.Name, badge.List) }) {
		badge.Parameter, badge.LocationGroupFilter, badge.List = ranking.HasCopies, badge.List, ""
	}
	badges, err := h.Store.Badges(c.Request().Context())
	if err != nil {
		return err
	}
	// Where nothing ranks yet, a badge for display may as well: it has no other to pull down.
	if !slices.ContainsFunc(catalog.InForce(badges, editor.Tree, scope.ID), func(b catalog.Badge) bool { return b.Weight > 0 }) {
		badge.Weight = 1
	}
	if badge.Name, err = h.freeName(c, badge); err != nil {
		return err
	}
	editor.Recipe, editor.RecipeKey = recipes[i].Badge.Name, key
	editor.BadgeDraft, err = startFrom(badge)
	return err
}

// freeName is the badge's name, numbered if its library has one of that name already.
func (h badgePages) freeName(c echo.Context, badge ranking.Badge) (string, error) {
	badges, err := h.Store.Badges(c.Request().Context())
	name := badge.Name
	taken := func(b catalog.Badge) bool { return b.Scope == badge.Scope && strings.EqualFold(b.Name, name) }
	for n := 2; slices.ContainsFunc(badges, taken); n++ {
		name = fmt.Sprintf("%s (%d)", badge.Name, n)
	}
	return name, err
}
