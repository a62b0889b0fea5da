// Package browsertest drives headless Chromium in tests.
//
// Elements are named by CSS selector, and every method waits for its element
// to be visible. A step that fails ends the test. So does, when the test ends,
// any script error, failed resource or breach of the content security policy.
package browsertest

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"laurel/db/dbtest"
)

// stepTimeout is how long one step may take on a busy machine.
const stepTimeout = 90 * time.Second

// Options says what the visitor's browser is like. The zero value is a light desktop with JavaScript.
type Options struct {
	Phone        bool // 360 pixels wide, in place of 1440
	Dark         bool
	NoJavaScript bool
}

// Browser is a browser with one tab, which lasts as long as its test.
type Browser struct {
	t       testing.TB
	tab     context.Context
	base    string
	options Options
	console console
}

// New starts a browser for the site at base, such as an httptest.Server's URL.
// Without Chromium the test is skipped, or under CI=true fails.
func New(t testing.TB, base string, options Options) *Browser {
	t.Helper()
	dbtest.Slow(t, "it drives a browser")
	allocator, stop := chromedp.NewExecAllocator(context.Background(), launchOptions(findChromium(t))...)
	t.Cleanup(stop)
	tab, closeTab := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	t.Cleanup(closeTab)
	b := &Browser{t: t, tab: tab, base: base}
	if err := chromedp.Listen(tab, b.onEvent); err != nil {
		t.Fatalf("start the browser: %v", err)
	}
	t.Cleanup(func() {
		for _, problem := range b.console.take() {
			t.Errorf("the browser reported: %s", problem)
		}
	})
	b.Do(watchTimers())
	b.Become(options)
	return b
}

func findChromium(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("LAUREL_TEST_BROWSER"); path != "" {
		return path
	}
	for _, name := range []string{
		"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	dbtest.Missing(t, "Chromium is not on PATH, and LAUREL_TEST_BROWSER does not name it")
	return ""
}

func launchOptions(path string) []chromedp.ExecAllocatorOption {
	return append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(stepTimeout),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium's sandbox refuses root
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		// A test never leaves the machine.
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"),
	)
}

// Become changes the browser. Size and colours change at once, JavaScript with the next page.
func (b *Browser) Become(options Options) {
	b.t.Helper()
	b.options = options
	viewport, scheme := chromedp.EmulateViewport(1440, 900), "light"
	if options.Phone {
		viewport = chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile)
	}
	if options.Dark {
		scheme = "dark"
	}
	b.Do(viewport, allowScripts(!options.NoJavaScript), chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
			{Name: "prefers-color-scheme", Value: scheme},
			// Nothing is then measured or clicked half-way through a transition.
			{Name: "prefers-reduced-motion", Value: "reduce"},
		}})
		return err
	}))
}

func allowScripts(allow bool) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !allow})
		return err
	})
}

// Do runs chromedp actions for which the kit has no method.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, "browser", chromedp.Steps(steps...))
}

func run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.tab, stepTimeout)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("%s: %v", what, err)
	}
	return value
}
