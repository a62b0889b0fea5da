package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone files
)

// globals are the flags of every command.
type globals struct {
	DatabaseURL string     `placeholder:"URL" help:"PostgreSQL server to use, version 15 or later. Without it Laurel runs a private one."`
	DataDir     string     `placeholder:"DIR" help:"Folder of the private server; by default laurel in your account's application data."`
	PostgresBin string     `placeholder:"DIR" help:"Folder of the PostgreSQL programs for the private server; by default Laurel looks for them."`
	Timezone    string     `placeholder:"ZONE" help:"Time zone of dates that carry none, such as America/Toronto; by default the machine's."`
	LogFormat   string     `default:"text" enum:"text,json" placeholder:"text|json" help:"Form of the log, which goes to standard error (default text)."`
	LogLevel    slog.Level `default:"info" placeholder:"LEVEL" help:"Least level to log: debug, info (the default), warn or error."`
}

func (g globals) logger(out io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: g.LogLevel}
	if g.LogFormat == "json" {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}

// dataDir is the folder that --data-dir names, or else the one with the given name in the user's application data.
func (g globals) dataDir(name string) (string, error) {
	if g.DataDir != "" && g.DataDir != "~" && !strings.HasPrefix(g.DataDir, "~/") {
		return g.DataDir, nil
	}
	home, err := os.UserHomeDir()
	switch {
	case err != nil:
		return "", errors.New("this account has no home folder; name a data folder with --data-dir")
	case g.DataDir != "": // shells leave the tilde in --data-dir=~/x
		return filepath.Join(home, g.DataDir[1:]), nil
	case runtime.GOOS == "windows":
		return filepath.Join(cmp.Or(os.Getenv("LocalAppData"), home), name), nil
	case runtime.GOOS == "darwin":
		return filepath.Join(home, "Library", "Application Support", name), nil
	default:
		return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), name), nil
	}
}

func (g globals) zone() (*time.Location, error) {
	if g.Timezone == "" {
		return time.Local, nil
	}
	zone, err := time.LoadLocation(g.Timezone)
	if err != nil {
		return nil, usageError(fmt.Sprintf("--timezone: %q is not a time zone; write one like America/Toronto or UTC", g.Timezone))
	}
	return zone, nil
}
