package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Visit loads a path of the site, and returns the HTTP status.
func (b *Browser) Visit(path string) int {
	b.t.Helper()
	return int(run(b, "visit "+path, chromedp.NavigateResponse(b.base+path)).Status)
}

// Back goes back a page.
func (b *Browser) Back() {
	b.t.Helper()
	from := Eval[string](b, `(history.back(), location.href)`)
	b.WaitUntil(`location.href !== ` + quote(from))
}

// Click clicks the first such element with the mouse. Follow it with one of the Wait methods.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.ClickText(selector, "")
}

// ClickText clicks the first such element whose text contains the given one.
func (b *Browser) ClickText(selector, text string) {
	b.t.Helper()
	b.Do(b.click(selector, text))
}

// Follow clicks what loads a whole new page, waits for that, and returns its HTTP status.
func (b *Browser) Follow(selector string) int {
	b.t.Helper()
	click := b.click(selector, "")
	return run(b, "follow "+selector, func(ctx context.Context, _ *chromedp.Target) (int, error) {
		response, err := chromedp.RunResponse(ctx, click)
		if err != nil {
			return 0, err
		}
		return int(response.Status), nil
	})
}

// click waits until the element is there and uncovered, and returns the click on it.
func (b *Browser) click(selector, text string) chromedp.Action[chromedp.Void] {
	b.t.Helper()
	point := await[[2]float64](b, fmt.Sprintf("%s %s to be clickable", selector, text), fmt.Sprintf(`(e => {
		if (!idle() || !e || e.disabled) return null;
		e.scrollIntoView({block: 'center', inline: 'nearest', behavior: 'instant'});
		const box = e.getClientRects()[0], x = box.left + box.width / 2, y = box.top + box.height / 2;
		const hit = document.elementFromPoint(x, y);
		const reached = e.contains(hit) || hit?.closest('label')?.control === e;
		timers.aiming = reached;
		return reached ? [x - visualViewport.offsetLeft, y - visualViewport.offsetTop] : null;
	})(all(%s).find(e => text(e).includes(%s)))`, quote(selector), quote(text)))
	return chromedp.MouseClickXY(point[0], point[1])
}

// Type replaces a field's text, key by key.
func (b *Browser) Type(selector, text string) {
	b.t.Helper()
	await[bool](b, selector, fmt.Sprintf(`(e => loaded() && e ? (e.focus(), e.select(), true) : null)(all(%s)[0])`, quote(selector)))
	if text == "" {
		text = kb.Backspace
	}
	b.Press(text)
}

// Press sends keys, such as kb.Enter or kb.Tab, to whatever has the focus.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	b.Do(chromedp.KeyEvent(keys))
}

// Select chooses the option of a dropdown that has the given value or label.
func (b *Browser) Select(selector, option string) {
	b.t.Helper()
	await[bool](b, fmt.Sprintf("option %q of %s", option, selector), fmt.Sprintf(`((e, wanted) => {
		const option = [...e?.options ?? []].find(o => o.value === wanted || o.text.trim() === wanted);
		if (!loaded() || !option) return null;
		option.selected = true;
		for (const kind of ['input', 'change']) e.dispatchEvent(new Event(kind, {bubbles: true}));
		return true;
	})(all(%s)[0], %s)`, quote(selector), quote(option)))
}

// Upload chooses files, by absolute path, for a file field.
func (b *Browser) Upload(selector string, paths ...string) {
	b.t.Helper()
	b.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), paths))
}

// Screenshot saves the whole page as NAME.png in the folder that
// LAUREL_TEST_SCREENSHOTS names. Without that variable it does nothing.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	dir := os.Getenv("LAUREL_TEST_SCREENSHOTS")
	if dir == "" {
		return
	}
	b.WaitUntil("true")
	image := run(b, "screenshot", chromedp.FullScreenshot(100))
	if err := os.MkdirAll(dir, 0o750); err != nil {
		b.t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, name+".png"), image, 0o600); err != nil {
		b.t.Fatal(err)
	}
}
