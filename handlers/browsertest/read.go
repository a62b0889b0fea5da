package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/chromedp/chromedp"
)

// helpers are in scope in the expressions that the kit waits for.
const helpers = `
	const all = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility({visibilityProperty: true}));
	const text = e => (e.innerText ?? e.textContent).replace(/\s+/g, ' ').trim();
	const timers = window.browsertest ?? {debounces: new Set()};
	const loaded = () => document.readyState === 'complete' && !document.querySelector('.htmx-request, .htmx-swapping, .htmx-settling');
	const idle = () => loaded() && !timers.debounces.size;
	timers.aiming = false;`

// await evaluates an expression until it gives something other than null or
// undefined. Asking afresh each time survives page loads and swapped fragments.
func await[T any](b *Browser, what, expression string) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab, stepTimeout)
	defer cancel()
	script := fmt.Sprintf("(() => {%s\nreturn %s})()", helpers, expression)
	var last error
	for ; ctx.Err() == nil; time.Sleep(25 * time.Millisecond) {
		value, err := chromedp.Run(ctx, chromedp.Evaluate[*T](script))
		if err == nil && value != nil {
			return *value
		}
		if ctx.Err() == nil {
			last = err
		}
	}
	b.t.Fatalf("gave up waiting for %s (last error: %v) at %s, which says:\n%.1500s",
		what, last, b.Location(), Eval[string](b, `document.body?.innerText ?? ''`))
	panic("unreachable")
}

// quote writes a JavaScript string.
func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

// Eval evaluates JavaScript in the page, even one that may not run its own.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	return run(b, fmt.Sprintf("evaluate %.80s", expression), chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Location is the path and query of the page.
func (b *Browser) Location() string {
	b.t.Helper()
	return Eval[string](b, `location.pathname + location.search`)
}

// WaitUntil waits for a JavaScript condition to hold, and for the page, htmx and any debounce to be idle.
func (b *Browser) WaitUntil(condition string) {
	b.t.Helper()
	await[bool](b, condition, fmt.Sprintf(`idle() && (%s) ? true : null`, condition))
}

// Wait waits for an element.
func (b *Browser) Wait(selector string) {
	b.t.Helper()
	b.WaitUntil(fmt.Sprintf(`all(%s).length`, quote(selector)))
}

// WaitGone waits until no such element is visible.
func (b *Browser) WaitGone(selector string) {
	b.t.Helper()
	b.WaitUntil(fmt.Sprintf(`!all(%s).length`, quote(selector)))
}

// WaitText waits for an element whose text contains the given one.
func (b *Browser) WaitText(selector, text string) {
	b.t.Helper()
	b.WaitUntil(fmt.Sprintf(`all(%s).some(e => text(e).includes(%s))`, quote(selector), quote(text)))
}

// WaitLocation waits for the page's address to contain part.
func (b *Browser) WaitLocation(part string) {
	b.t.Helper()
	b.WaitUntil(fmt.Sprintf(`location.href.includes(%s)`, quote(part)))
}

// Text is the text of the first such element, with single spaces.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return await[string](b, selector, fmt.Sprintf(`idle() ? all(%s).map(text)[0] : null`, quote(selector)))
}

// Texts is the text of every such element. There may be none.
func (b *Browser) Texts(selector string) []string {
	b.t.Helper()
	return await[[]string](b, selector, fmt.Sprintf(`idle() ? all(%s).map(text) : null`, quote(selector)))
}

// Value is the value of a form field.
func (b *Browser) Value(selector string) string {
	b.t.Helper()
	return await[string](b, selector, fmt.Sprintf(`idle() ? all(%s)[0]?.value : null`, quote(selector)))
}
