package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres"
)

const (
	defaultMajor    = 17
	downloadTimeout = 15 * time.Minute
)

var downloadable = map[int]embedded.PostgresVersion{15: embedded.V15, 16: embedded.V16, 17: embedded.V17, 18: embedded.V18}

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
	staging, err := os.MkdirTemp(f.cache, unfinishedPrefix)
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(staging) }()
	log.InfoContext(ctx, "PostgreSQL is not installed; downloading it", "version", version, "to", f.downloadDir(major))
	unpacked := filepath.Join(staging, "unpacked")
	if err := f.fetch(ctx, version, staging, unpacked); err != nil {
		return "", err
	}
	// The rename fails if another process has got there first, which is as good.
	err = errors.Join(os.Chmod(unpacked, 0o755), os.Rename(unpacked, f.downloadDir(major)))
	bin := filepath.Join(f.downloadDir(major), "bin")
	if len(installationsIn(ctx, []string{bin})) == 0 {
		return "", errors.Join(errors.New("the downloaded programs do not run on this machine"), err)
	}
	return bin, nil
}

// fetch has embedded-postgres download and unpack the programs. The library
// does that only on the way to starting a server of its own, so it is given a
// data path ending in ".", which it fails to clear, and goes no further.
func (f finder) fetch(ctx context.Context, version embedded.PostgresVersion, staging, unpacked string) error {
	config := embedded.DefaultConfig().Version(version).Port(0).Logger(io.Discard).
		CachePath(staging).BinariesPath(unpacked).RuntimePath(filepath.Join(staging, "runtime")).
		DataPath(filepath.Join(staging, "none") + string(filepath.Separator) + ".")
	if f.repository != "" {
		config = config.BinaryRepositoryURL(f.repository)
	}
	// The library takes no context.
	done := make(chan error, 1)
	go func() { done <- embedded.NewDatabase(config).Start() }()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(downloadTimeout):
		return errors.New("the download took too long")
	case err := <-done:
		if hasPrograms(filepath.Join(unpacked, "bin")) {
			return nil
		}
		return err
	}
}
