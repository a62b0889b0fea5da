//go:build unix

package local

import (
	"archive/zip"
	"bytes"
	"crypto/sha1"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

var quiet = slog.New(slog.DiscardHandler)

// fakePrograms makes a folder of programs that can only say their version.
func fakePrograms(t *testing.T, version string) string {
	bin := filepath.Join(t.TempDir(), "bin")
	check(t, os.Mkdir(bin, 0o755))
	for _, name := range []string{"pg_ctl", "initdb", "postgres"} {
		check(t, os.WriteFile(filepath.Join(bin, name), fmt.Appendf(nil, "#!/bin/sh\necho '%s (PostgreSQL) %s'\n", name, version), 0o755))
	}
	return bin
}

func expectError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want it to say %q", err, part)
		}
	}
}

func TestChoosesTheFoldersVersionOrTheNewest(t *testing.T) {
	v14, v15, v17, client := fakePrograms(t, "14.9"), fakePrograms(t, "15.2 (Debian)"), fakePrograms(t, "17beta1"), fakePrograms(t, "18.0")
	check(t, os.Remove(filepath.Join(client, "postgres")))
	f := finder{folders: []string{"", v14, client, v15, v17}}
	for major, want := range map[int]string{0: v17, 15: v15, 17: v17} {
		want, _ = filepath.EvalSymlinks(want)
		if got, err := f.find(t.Context(), major, quiet); got != want {
			t.Errorf("version %d: got %q, %v; want %q", major, got, err, want)
		}
	}
	_, err := finder{folders: []string{v14}}.find(t.Context(), 0, quiet)
	expectError(t, err, v14, "version 15 or later")
}

func TestFolderOfAnotherMajorVersionIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	server := mustStart(t, Options{Dir: dir, Throwaway: true})
	expect(t, server.URL(), store, "this")
	major, err := server.folder.major()
	check(t, err)
	check(t, server.Close())

	_, err = Start(t.Context(), Options{Dir: dir, BinDir: fakePrograms(t, "99.1")})
	expectError(t, err, fmt.Sprint("made by PostgreSQL ", major), "move to PostgreSQL 99", "laurel backup", installCommand(runtime.GOOS, osRelease(), major))
	expect(t, mustStart(t, Options{Dir: dir, Throwaway: true}).URL(), recall, "this")
}

func TestFailedDownloadGivesTheInstallCommand(t *testing.T) {
	for name, answer := range map[string]http.HandlerFunc{
		"not found":    http.NotFound,
		"a login page": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") },
		"cut off":      func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		t.Run(name, func(t *testing.T) {
			repository := httptest.NewServer(answer)
			defer repository.Close()
			f := finder{cache: t.TempDir(), repository: repository.URL}
			_, err := start(t.Context(), Options{Dir: t.TempDir()}, f)
			expectError(t, err, "could not be downloaded", installCommand(runtime.GOOS, osRelease(), 0), "--database-url")
			if left, _ := os.ReadDir(f.cache); len(left) > 0 {
				t.Errorf("the cache holds %v", left)
			}
		})
	}
}

// fakeJar is a download whose programs can only say their version.
func fakeJar(t *testing.T) []byte {
	bin := fakePrograms(t, "17.5")
	check(t, os.Symlink("postgres", filepath.Join(bin, "postmaster")))
	packed, err := exec.Command("tar", "-cJf", "-", "-C", filepath.Dir(bin), ".").Output()
	if err != nil {
		t.Skip("tar cannot write an xz archive here:", err)
	}
	var jar bytes.Buffer
	files := zip.NewWriter(&jar)
	entry, err := files.Create("postgres.txz")
	check(t, err)
	_, err = entry.Write(packed)
	check(t, err)
	check(t, files.Close())
	return jar.Bytes()
}

func TestDownloadNeedsAMatchingChecksum(t *testing.T) {
	jar := fakeJar(t)
	strong, weak := fmt.Sprintf("%x", sha256.Sum256(jar)), fmt.Sprintf("%X  postgres.jar\n", sha1.Sum(jar))
	const broken = "an error page"
	for name, c := range map[string]struct{ sha256, sha1, serverErr string }{
		"SHA-256":           {strong, "", ""},
		"only SHA-1":        {"", weak, ""},
		"none":              {"", "", "has no checksum"},
		"a server error":    {broken, weak, "503"},
		"a wrong SHA-256":   {strings.Repeat("0", 64), weak, "does not match"},
		"a wrong SHA-1":     {"", strings.Repeat("0", 40), "does not match"},
		"an empty checksum": {"\n", "", "does not match"},
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{".jar": string(jar), ".sha256": c.sha256, ".sha1": c.sha1}
			repository := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				switch content := files[filepath.Ext(r.URL.Path)]; content {
				case "":
					http.NotFound(w, r)
				case broken:
					w.WriteHeader(http.StatusServiceUnavailable)
				default:
					fmt.Fprint(w, content)
				}
			}))
			f := finder{cache: t.TempDir(), repository: repository.URL}
			_, err := f.find(t.Context(), 0, quiet)
			repository.Close()
			if c.serverErr != "" {
				expectError(t, err, c.serverErr)
				if left, _ := os.ReadDir(f.cache); len(left) > 0 {
					t.Errorf("the cache holds %v", left)
				}
				return
			}
			check(t, err)
			// The second time, it is in the cache.
			bin, err := f.find(t.Context(), 0, quiet)
			check(t, err)
			if link, _ := os.Readlink(filepath.Join(bin, "postmaster")); !strings.HasSuffix(bin, "postgresql-17/bin") || link != "postgres" {
				t.Errorf("the programs are in %s, and postmaster leads to %q", bin, link)
			}
		})
	}
}

func TestPlatformName(t *testing.T) {
	for want, got := range map[string]string{
		"linux-amd64":          platformName("linux", "amd64", false),
		"linux-arm64v8-alpine": platformName("linux", "arm64", true),
		"darwin-arm64v8":       platformName("darwin", "arm64", false),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestInstallCommand(t *testing.T) {
	for _, c := range []struct {
		system, release string
		major           int
		want            string
	}{
		{"linux", "ID=ubuntu\nID_LIKE=debian\n", 0, "sudo apt-get install postgresql"},
		{"linux", "ID=debian\n", 15, "sudo apt-get install postgresql-15"},
		{"linux", "ID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"\n", 0, "sudo dnf module install postgresql:16/server"},
		{"linux", "ID=fedora\n", 0, "sudo dnf install postgresql-server"},
		{"darwin", "", 0, "brew install postgresql@17"},
		{"windows", "", 16, "winget install PostgreSQL.PostgreSQL.16"},
	} {
		if got := installCommand(c.system, c.release, c.major); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestSettingsFollowMemory(t *testing.T) {
	for megabytes, want := range map[uint64]string{64: "32MB", 2048: "512MB", 1 << 20: "4096MB"} {
		if got := memorySettings(megabytes); !strings.Contains(got, "shared_buffers = "+want+"\n") {
			t.Errorf("for %d MB:\n%s", megabytes, got)
		}
	}
}
