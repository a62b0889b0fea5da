package browsertest

import (
	"strings"
	"sync"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// console collects the problems that the browser reports.
type console struct {
	mutex    sync.Mutex
	problems []string
}

func (c *console) add(problem string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.problems = append(c.problems, problem)
}

func (c *console) take() []string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	problems := c.problems
	c.problems = nil
	return problems
}

// Problems returns what the browser has reported so far, which then no longer fails the test.
func (b *Browser) Problems() []string { return b.console.take() }

func (b *Browser) onEvent(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		text := e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			text += " " + thrown.Description
		}
		b.console.add(text)
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" {
			text := "console.error:"
			for _, arg := range e.Args {
				text += " " + string(arg.Value) + arg.Description
			}
			b.console.add(text)
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == "error" && !isAnswer(e.Entry) {
			b.console.add(e.Entry.Text + " " + e.Entry.URL)
		}
	case *page.EventJavascriptDialogOpening:
		// A confirmation is accepted. An alert is a problem, since injected markup would raise one.
		if e.Type == page.DialogTypeAlert {
			b.console.add("alert: " + e.Message)
		}
		go func() {
			_, _ = chromedp.Call(b.tab, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: true})
		}()
	}
}

// isAnswer reports whether an entry only notes a status that a test can see for
// itself, such as that of a rejected form, and not a missing part of the page.
func isAnswer(entry *log.Entry) bool {
	if entry.Source != "network" || !strings.Contains(entry.Text, "responded with a status") {
		return false
	}
	address, _, _ := strings.Cut(entry.URL, "?")
	for _, extension := range []string{".css", ".js", ".svg", ".png", ".woff2"} {
		if strings.HasSuffix(address, extension) {
			return false
		}
	}
	return true
}
