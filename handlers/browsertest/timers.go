package browsertest

import (
	"context"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// timers runs before a page's own scripts, so that no timer redraws the page in the middle of a step.
// A delay of under a second is taken for a debounce, which a step waits out. A poll never ends, so it
// is passed over from when a click is aimed until the next wait.
const timers = `(() => {
	const state = window.browsertest = {debounces: new Set(), aiming: false};
	const set = setTimeout, clear = clearTimeout;
	window.setTimeout = (act, delay, ...args) => {
		if (!(delay > 0 && delay < 1000)) return set(act, delay, ...args);
		const id = set(() => { state.debounces.delete(id); act(...args); }, delay);
		state.debounces.add(id);
		return id;
	};
	window.clearTimeout = id => { state.debounces.delete(id); clear(id); };
	addEventListener('htmx:beforeRequest', event => {
		if (state.aiming && event.target.matches('[hx-trigger^="every "]')) event.preventDefault();
	});
})()`

func watchTimers() chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: timers})
		return err
	})
}
