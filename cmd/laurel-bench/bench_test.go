package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestVerdicts(t *testing.T) {
	const ms = time.Millisecond
	var r report
	r.atMost("", 30*ms, 10*ms, 3)
	r.atMost("", 31*ms, 10*ms, 3)
	r.faster("", 10*ms, 100*ms, 10)
	r.faster("", 20*ms, 10*ms, 2)
	r.within("", 5*ms, 10*ms, 15*ms)
	r.within("", 26*ms, 10*ms, 15*ms)
	for i, want := range []string{"3x", "3.1x", "10.0x faster", "2.0x slower", "5.0 ms less", "16.0 ms more"} {
		if got := r.rows[i]; got.result != want || got.met != (i%2 == 0) {
			t.Errorf("row %d is %q, met %v; want %q", i, got.result, got.met, want)
		}
	}
}

func TestAFolderInUseIsRefused(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "precious"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := openBench(options{Work: folder}); err == nil {
		t.Error("somebody else's folder was taken")
	}
	work := filepath.Join(folder, "work")
	if _, err := openBench(options{Work: work, Records: 500}); err != nil {
		t.Fatal(err)
	}
	if b, err := openBench(options{Work: work}); err != nil || b.manifest.Library.Records != 500 {
		t.Errorf("the folder's library was not reused: %v", err)
	}
	if _, err := openBench(options{Work: work, Records: 600}); err == nil {
		t.Error("a library of another size was accepted")
	}
}
