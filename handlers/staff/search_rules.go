package staff

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"laurel/db/catalog"
	"laurel/handlers"
	"laurel/ranking/query"
	view "laurel/views/staff"
)

// defaultPinDays is how long a pin lasts unless its date is changed.
const defaultPinDays = 30

// rulePages keep the synonyms, pins and messages of the user's libraries.
type rulePages struct{ Config }

func (p rulePages) Routes(r *routes) {
	r.Staff.Read(view.SearchRulesPath, p.index)
	r.Staff.Read(view.NewSearchRulePath, withForm(p.blank))
	r.Staff.Post(view.NewSearchRulePath, withForm(p.save))
	rule := editor{stored: p.stored, render: p.render, save: p.save}
	r.Staff.Read(view.SearchRulesPath+"/:id", rule.open)
	r.Staff.Edit(view.SearchRulesPath+"/:id", rule)
	r.Staff.Post(view.SearchRulesPath+"/:id/delete", p.delete)
}

// index also shows the rules of the libraries above the user's, since those apply to theirs.
func (p rulePages) index(c echo.Context) error {
	tree, err := p.Store.Libraries(c.Request().Context())
	if err != nil {
		return err
	}
	rules, err := p.Store.SearchRules(c.Request().Context())
	if err != nil {
		return err
	}
	line := tree.Line(homeLibrary(c, tree).ID)
	rules = slices.DeleteFunc(rules, func(rule catalog.SearchRule) bool { return !slices.Contains(line, rule.Library) })
	return handlers.Render(c, http.StatusOK, view.SearchRules(rules, tree))
}

// load reads the rule that the address names, or else starts one of the kind that it names.
func (p rulePages) load(c echo.Context) (page view.SearchRulePage, err error) {
	ctx := c.Request().Context()
	if page.Tree, err = p.Store.Libraries(ctx); err != nil {
		return page, err
	}
	if c.Param("id") == "" {
		page.Rule.Kind = cmp.Or(catalog.RuleKind(c.FormValue("kind")), catalog.SynonymRule)
		if !slices.Contains(catalog.RuleKinds(), page.Rule.Kind) {
			return page, catalog.Errorf(catalog.Invalid, "The kind must be %s.", catalog.OneOf(catalog.RuleKinds()))
		}
		return page, nil
	}
	id, _ := strconv.ParseInt(c.Param("id"), 10, 32) // anything else is the id of no rule
	if page.Rule, err = p.Store.SearchRule(ctx, catalog.RuleID(id)); err != nil {
		return page, err
	}
	if !currentUser(c).Manages(page.Tree, page.Rule.Library) {
		return page, catalog.Errorf(catalog.Forbidden, "That %s belongs to another library.", page.Rule.Kind)
	}
	return page, nil
}

// blank takes its first values from the address, as a row of the insights gives them.
func (p rulePages) blank(c echo.Context, form view.Form) error {
	if catalog.RuleKind(form.Get("kind")) == catalog.PinRule {
		form.Values.Set("last_day", p.localNow().AddDate(0, 0, defaultPinDays).Format(time.DateOnly))
	} else if catalog.RuleKind(form.Get("kind")) != catalog.MessageRule {
		form.Values.Set("partial", ticked(true))
	}
	return p.render(c, http.StatusOK, form)
}

func (p rulePages) stored(c echo.Context) (url.Values, error) {
	page, err := p.load(c)
	rule := page.Rule
	library, _ := page.Tree.Get(rule.Library)
	values := url.Values{"q": {rule.Query}, "library": {library.Code}, "partial": {ticked(rule.Partial)}, "url": {rule.URL}, "last_day": {rule.LastDay}}
	if rule.Kind == catalog.PinRule {
		values.Set("title", rule.Text)
	} else {
		values.Set("text", rule.Text)
	}
	return values, err
}

func (p rulePages) render(c echo.Context, status int, form view.Form) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	page.Form = form
	return handlers.Render(c, status, view.EditSearchRule(page))
}

func (p rulePages) save(c echo.Context, form view.Form) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	page.Form = form
	rule := page.Rule
	rule.Query, rule.Library, rule.Partial = searchWords(form, "q"), chosenLibrary(c, form, page.Tree), form.Get("partial") != ""
	switch rule.Kind {
	case catalog.SynonymRule:
		rule.Text = searchWords(form, "text")
		if slices.Equal(query.Words(rule.Text), query.Words(rule.Query)) {
			form.Fail("text", "Give other words than the patron’s.")
		}
	case catalog.MessageRule:
		readMessage(form, &rule)
	case catalog.PinRule:
		if page.Choices, err = p.readPin(c, form, &rule); err != nil {
			return err
		}
	}
	p.readLastDay(form, &rule)
	if form.Valid() {
		err = p.Store.SaveSearchRule(c.Request().Context(), rule)
	}
	if catalog.KindOf(err) == catalog.Conflict {
		form.Fail("q", err.Error())
	} else if err != nil {
		return err
	}
	if !form.Valid() {
		return handlers.Render(c, http.StatusUnprocessableEntity, view.EditSearchRule(page))
	}
	return redirectDone(c, view.SearchRulesPath, "Saved the "+string(rule.Kind)+". "+p.effect(c, rule))
}

// searchWords reads a field that must have something to search for.
func searchWords(form view.Form, name string) string {
	text := paragraph(form, name, catalog.MaxRuleQuery)
	if len(query.Words(text)) == 0 {
		form.Fail(name, "Type at least one word.")
	}
	return text
}

func readMessage(form view.Form, rule *catalog.SearchRule) {
	rule.Text, rule.URL = paragraph(form, "text", catalog.MaxRuleMessage), paragraph(form, "url", catalog.MaxRuleURL)
	if rule.Text == "" && rule.URL == "" {
		form.Fail("text", "Give a message, a link or both.")
	}
	if rule.URL != "" && !catalog.IsWebAddress(rule.URL) {
		form.Fail("url", "Give a whole web address, beginning with https:// or http://.")
	}
}

// readPin keeps a pin's record unless its title has been changed. It gives the records that a new title may mean.
func (p rulePages) readPin(c echo.Context, form view.Form, rule *catalog.SearchRule) ([]catalog.Record, error) {
	title := paragraph(form, "title", query.MaxLength)
	if title == "" {
		form.Fail("title", "This is required.")
	}
	if form.Errors["title"] != "" || rule.ID != 0 && title == rule.Text && form.Get("record") == "" {
		return nil, nil
	}
	choices, err := p.findTitles(c.Request().Context(), title)
	if record, chosen := chosenRecord(form, choices); chosen {
		rule.Record, rule.Text = record.Code, cmp.Or(record.Title.Short(), record.Code)
	}
	return choices, err
}

func (p rulePages) readLastDay(form view.Form, rule *catalog.SearchRule) {
	text := form.Get("last_day")
	if rule.Kind == catalog.SynonymRule || text == "" && rule.Kind == catalog.MessageRule {
		rule.LastDay = ""
		return
	}
	if _, err := time.Parse(time.DateOnly, text); err != nil {
		form.Fail("last_day", "Give a date, such as "+p.localNow().Format(time.DateOnly)+".")
	} else if text != rule.LastDay && text < p.localNow().Format(time.DateOnly) {
		form.Fail("last_day", "That day has passed.")
	}
	rule.LastDay = text
}

// effect says what a saved rule does, so that one which does nothing is noticed at once.
func (p rulePages) effect(c echo.Context, rule catalog.SearchRule) string {
	ctx, search := c.Request().Context(), catalog.Search{Text: rule.Query, Library: rule.Library, PerPage: 1}
	switch rule.Kind {
	case catalog.SynonymRule:
		// The synonym is searched for by itself, since a replica may not have the rule yet.
		search.Text = query.Compose([]query.Clause{{Mode: query.AllWords, Text: rule.Text}})
		if results, err := p.Search.Search(ctx, search); err == nil {
			return "It finds " + view.Count(results.Total, "title") + "."
		}
	case catalog.PinRule:
		detail, err := p.Search.RecordForStaff(ctx, rule.Record, 0)
		if pins, pinErr := p.Search.Pinned(ctx, search, []catalog.RecordID{detail.Record.ID}); err == nil && pinErr == nil && len(pins) == 0 {
			return "Patrons at that library cannot find the title at present, so it is not shown."
		}
	case catalog.MessageRule:
	}
	return "It applies from the next search."
}

func (p rulePages) delete(c echo.Context) error {
	page, err := p.load(c)
	if err != nil {
		return err
	}
	if err := p.Store.DeleteSearchRule(c.Request().Context(), page.Rule.ID); err != nil {
		return err
	}
	return redirectDone(c, view.SearchRulesPath, "Deleted the "+string(page.Rule.Kind)+".")
}
