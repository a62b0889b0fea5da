package browsertest

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
)

func site(t *testing.T) string {
	files := map[string]struct{ kind, text string }{
		"/app.js":  {"text/javascript", `document.querySelector('h1').textContent = 'Scripted'`},
		"/app.css": {"text/css", `input, select, button {height: 40px} pre {margin: 0}`},
	}
	pages := map[string]string{
		"/": `<form action="/said"><label>Words <input name="q" value="old"></label>
			<label>Sort <select name="sort"><option value="a">First<option value="b">Second</select></label><button>Go</button></form>`,
		"/faulty": `<input><script>document.title = 'inline'</script><pre>` + strings.Repeat("wide ", 400) + `</pre>`,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if file, ok := files[r.URL.Path]; ok {
			w.Header().Set("Content-Type", file.kind)
			fmt.Fprint(w, file.text)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'")
		fmt.Fprintf(w, `<!doctype html><html lang="en"><title>Test</title><meta name="viewport" content="width=device-width">
			<link rel="stylesheet" href="/app.css"><h1>Plain</h1><p>%s</p>%s<script src="/app.js"></script>`,
			html.EscapeString(r.URL.RawQuery), pages[r.URL.Path])
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestFillsInAFormWithAndWithoutJavaScript(t *testing.T) {
	b := New(t, site(t), Options{})
	for _, options := range []Options{{}, {Phone: true, Dark: true, NoJavaScript: true}} {
		heading := "Scripted"
		if options.NoJavaScript {
			heading = "Plain"
		}
		b.Become(options)
		b.Visit("/")
		b.CheckAccessibility()
		b.Type("[name=q]", "Émile")
		b.Select("[name=sort]", "Second")
		status := b.Follow("button")
		got := fmt.Sprint(status, b.Texts("h1, p"), Eval[bool](b, `innerWidth == 360 && matchMedia('(prefers-color-scheme: dark)').matches`))
		if want := fmt.Sprintf("200 [%s q=%%C3%%89mile&sort=b] %t", heading, options.Phone); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		b.Back()
		b.ClickText("button", "Go")
		b.WaitLocation("/said")
	}
}

func TestWaitsOutADebounce(t *testing.T) {
	b := New(t, site(t), Options{})
	b.Visit("/")
	Eval[bool](b, `(say => {
		clearTimeout(setTimeout(say, 100, 'Overtaken'));
		setTimeout(say, 600, 'Debounced');
		setTimeout(say, 3600000, 'Much later');
		return true;
	})(text => document.querySelector('h1').append(' ' + text))`)
	if got := b.Text("h1"); got != "Scripted Debounced" {
		t.Errorf("the heading is %q", got)
	}
}

func TestPassesOverAPollDuringAClick(t *testing.T) {
	b := New(t, site(t), Options{})
	b.Visit("/")
	const poll = `document.querySelector('h1').dispatchEvent(new Event('htmx:beforeRequest', {bubbles: true, cancelable: true}))`
	Eval[bool](b, `document.querySelector('h1').setAttribute('hx-trigger', 'every 1s'), onmousedown = () => window.polled = `+poll+`, true`)
	b.Click("h1")
	b.WaitUntil(`'polled' in window`)
	if during, after := Eval[bool](b, `polled`), Eval[bool](b, poll); during || !after {
		t.Errorf("polled during the click: %t; after it: %t", during, after)
	}
}

func TestNoticesFaults(t *testing.T) {
	b := New(t, site(t), Options{Phone: true})
	b.Visit("/faulty")
	Eval[bool](b, `(console.error('broken'), alert('injected'), true)`)
	found := slices.Concat(b.violations(), b.Problems())
	for _, want := range []string{"label at input", "reflow", "Content Security Policy", "broken", "injected"} {
		if !slices.ContainsFunc(found, func(fault string) bool { return strings.Contains(fault, want) }) {
			t.Errorf("%q is not among %q", want, found)
		}
	}
}
