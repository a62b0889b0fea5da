package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"laurel/db/catalog"
)

// progressBar shows each step of an import in turn, on a terminal only.
type progressBar struct {
	terminal *os.File // nil if there is none
	shown    catalog.ImportProgress
	bar      *progressbar.ProgressBar
}

func newProgressBar(out io.Writer) *progressBar {
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progressBar{terminal: file}
	}
	return &progressBar{}
}

func (p *progressBar) show(progress catalog.ImportProgress) {
	if p.terminal == nil {
		return
	}
	if p.bar == nil || progress.Step != p.shown.Step || progress.Total != p.shown.Total {
		p.clear()
		length := progress.Total
		if length == 0 {
			length = -1 // a spinner
		}
		p.bar = progressbar.NewOptions64(length,
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetDescription(printable(progress.Step)),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionSetWidth(20), progressbar.OptionClearOnFinish())
	}
	p.shown = progress
	if progress.Total > 0 {
		_ = p.bar.Set64(progress.Done)
	}
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Finish()
		p.bar = nil
	}
}
