package local

import (
	"cmp"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"
)

const (
	defaultMajor     = 17
	downloadTimeout  = 15 * time.Minute
	maxDownloadBytes = 256 << 20

	// The builds are those of the embedded-postgres-binaries project, which publishes them on Maven Central.
	mavenCentral = "https://repo1.maven.org/maven2"
)

var downloadable = map[int]string{15: "15.13.0", 16: "16.9.0", 17: "17.5.0", 18: "18.3.0"}

var errNotPublished = errors.New("the repository does not have it")

// cacheDir is outside root's home, since the account that root runs the server as must reach the programs.
func cacheDir() string {
	if os.Geteuid() == 0 {
		return "/var/cache/laurel"
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "laurel")
}

func (f finder) downloadDir(major int) string {
	return filepath.Join(f.cache, "postgresql-"+strconv.Itoa(major))
}

func (f finder) downloaded() []string {
	var folders []string
	for major := range downloadable {
		folders = append(folders, filepath.Join(f.downloadDir(major), "bin"))
	}
	return folders
}

// download fetches a major version into the cache, and returns the folder of its programs.
func (f finder) download(ctx context.Context, major int, log *slog.Logger) (string, error) {
	major = cmp.Or(major, defaultMajor)
	version, ok := downloadable[major]
	if !ok {
		return "", fmt.Errorf("there is no download of version %d", major)
	}
	if err := os.MkdirAll(f.cache, 0o755); err != nil {
		return "", err
	}
	log.InfoContext(ctx, "PostgreSQL is not installed; downloading it", "version", version, "to", f.downloadDir(major))
	jar, err := fetchVerified(ctx, f.jarURL(version))
	if err != nil {
		return "", err
	}
	staging, err := os.MkdirTemp(f.cache, unfinishedPrefix)
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(staging) }()
	if err := unpack(jar, staging); err != nil {
		return "", fmt.Errorf("unpack the download: %w", err)
	}
	if len(installationsIn(ctx, []string{filepath.Join(staging, "bin")})) == 0 {
		return "", errors.New("the downloaded programs do not run on this machine")
	}
	bin := filepath.Join(f.downloadDir(major), "bin")
	// The rename fails if another process has just finished the same download. Its copy will do.
	if err := errors.Join(os.Chmod(staging, 0o755), os.Rename(staging, f.downloadDir(major))); err != nil && !hasPrograms(bin) {
		return "", err
	}
	return bin, nil
}

func (f finder) jarURL(version string) string {
	_, err := os.Stat("/etc/alpine-release")
	artifact := "embedded-postgres-binaries-" + platformName(runtime.GOOS, runtime.GOARCH, err == nil)
	return fmt.Sprintf("%s/io/zonky/test/postgres/%s/%s/%[2]s-%[3]s.jar", f.repository, artifact, version)
}

// platformName is what the builds call a system and architecture.
func platformName(system, architecture string, alpine bool) string {
	names := map[string]string{"arm64": "arm64v8", "arm": "arm32v7", "386": "i386"}
	name := system + "-" + cmp.Or(names[architecture], architecture)
	if alpine {
		name += "-alpine"
	}
	return name
}

// fetchVerified returns a file only if it matches the checksum published beside it.
// Maven Central requires a SHA-1 of every file, and a SHA-256 is optional.
func fetchVerified(ctx context.Context, url string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	content, err := fetch(ctx, url)
	if err != nil {
		return nil, err
	}
	strong, weak := sha256.Sum256(content), sha1.Sum(content)
	actual := strong[:]
	published, err := fetch(ctx, url+".sha256")
	if errors.Is(err, errNotPublished) {
		actual = weak[:]
		published, err = fetch(ctx, url+".sha1")
	}
	if err != nil {
		return nil, fmt.Errorf("the download has no checksum: %w", err)
	}
	// The file's name may follow its checksum.
	if fields := strings.Fields(string(published)); len(fields) == 0 || !strings.EqualFold(fields[0], hex.EncodeToString(actual)) {
		return nil, errors.New("the download does not match its checksum")
	}
	return content, nil
}

func fetch(ctx context.Context, url string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	switch name := path.Base(url); {
	case response.StatusCode == http.StatusNotFound:
		return nil, fmt.Errorf("%s: %w", name, errNotPublished)
	case response.StatusCode != http.StatusOK:
		return nil, fmt.Errorf("%s: the repository answered %s", name, response.Status)
	}
	return io.ReadAll(http.MaxBytesReader(nil, response.Body, maxDownloadBytes))
}
