package main

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

type byteSize int64

const megabyte byteSize = 1_000_000

func (s byteSize) String() string {
	if s >= 1000*megabyte {
		return fmt.Sprintf("%.1f GB", float64(s)/1e9)
	}
	return fmt.Sprintf("%d MB", s/megabyte)
}

// machine describes the hardware, as far as the system tells.
func machine() string {
	text := fmt.Sprintf("%s/%s, %d cores", runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if model := procValue("/proc/cpuinfo", "model name"); model != "" {
		text += " (" + model + ")"
	}
	if memory := procSize("/proc/meminfo", "MemTotal"); memory > 0 {
		text += fmt.Sprintf(", %v of memory", memory)
	}
	return text
}

// procValue reads a "key: value" line of one of Linux's /proc files. Elsewhere it is empty.
func procValue(path, key string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func procSize(path, key string) byteSize {
	kibibytes, _ := strconv.ParseInt(strings.TrimSuffix(procValue(path, key), " kB"), 10, 64)
	return byteSize(kibibytes << 10)
}
