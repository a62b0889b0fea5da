package browsertest

import (
	_ "embed"

	"github.com/chromedp/chromedp"
)

// axe is axe-core 4.14.1, by Deque Systems, under the licence beside it. It is
// evaluated through the debugging protocol, which no content security policy governs.
//
//go:embed axe-core/axe.min.js
var axe string

// Preloading is off because it would fetch style sheets, which the policy may forbid.
const audit = `axe.run(document, {
	preload: false,
	resultTypes: ['violations'],
	runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'],
	rules: {'target-size': {enabled: true}},
}).then(result => result.violations.flatMap(rule => rule.nodes.slice(0, 5).map(
	node => rule.id + ' at ' + node.target + ': ' + node.html.slice(0, 200) + '\n' + node.failureSummary)))`

const overflows = `document.documentElement.scrollWidth > document.documentElement.clientWidth`

// CheckAccessibility fails the test for each breach of WCAG 2.2 AA that
// axe-core finds on the page, and if the page scrolls sideways.
func (b *Browser) CheckAccessibility() {
	b.t.Helper()
	for _, violation := range b.violations() {
		b.t.Errorf("%s %+v: %s", b.Location(), b.options, violation)
	}
}

func (b *Browser) violations() []string {
	b.t.Helper()
	b.WaitUntil("true")
	// axe-core needs timers. The page's own scripts were passed over while it loaded, and stay so.
	b.Do(allowScripts(true))
	if !Eval[bool](b, `'axe' in window`) {
		b.Do(chromedp.Evaluate[chromedp.Void](axe))
	}
	violations := Eval[[]string](b, audit)
	b.Do(allowScripts(!b.options.NoJavaScript))
	if Eval[bool](b, overflows) {
		violations = append(violations, "reflow: the page is wider than the screen")
	}
	return violations
}
