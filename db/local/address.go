package local

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	mathrand "math/rand/v2"
	"net"
	"net/url"
	"runtime"
	"strconv"
	"strings"
)

const (
	role     = "laurel"
	database = "laurel"
	loopback = "127.0.0.1"

	socketPort = 5432
	socketName = ".s.PGSQL.5432"
	// The shortest limit on a socket's path among the supported systems, which is macOS's.
	maxSocketPath = 103

	// Below the range that systems give to outgoing connections, so that the port stays free over a restart.
	firstPort, lastPort = 20000, 32767
)

// address says how to reach the server: by a socket in its folder, which nobody
// else can enter, or where that cannot be done by TCP with a password.
type address struct {
	TCP      bool   `json:"tcp"`
	Port     int    `json:"port"`
	Password string `json:"password"`

	socketDir string
}

func (a address) url(database string) string {
	u := url.URL{Scheme: "postgres", Path: "/" + database, RawQuery: "sslmode=disable"}
	if a.TCP {
		u.User, u.Host = url.UserPassword(role, a.Password), net.JoinHostPort(loopback, strconv.Itoa(a.Port))
		return u.String()
	}
	// libpq, unlike a web form, does not read "+" as a space.
	host := strings.ReplaceAll(url.QueryEscape(a.socketDir), "+", "%20")
	u.User, u.RawQuery = url.User(role), fmt.Sprintf("host=%s&port=%d&%s", host, a.Port, u.RawQuery)
	return u.String()
}

// loadAddress reads the address last chosen. Its port is 0 if there is none.
func (f *folder) loadAddress() (address, error) {
	a := address{socketDir: f.Name()}
	text, err := f.ReadFile(addressFile)
	if errors.Is(err, fs.ErrNotExist) {
		return a, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &a)
	}
	if err != nil {
		return a, fmt.Errorf("read %s: %w", f.path(addressFile), err)
	}
	return a, nil
}

// chooseAddress picks and stores an address, keeping as much of the last one as it can.
func (s *Server) chooseAddress(ctx context.Context, last address) (address, error) {
	next := last
	next.Password = cmp.Or(last.Password, passwordOf(s.options.StandbyOf), rand.Text())
	next.TCP, next.Port = s.options.TCP || !socketFits(s.folder.Name()), socketPort
	if next.TCP {
		var err error
		if next.Port, err = freePort(ctx, last.Port); err != nil {
			return last, err
		}
	}
	if next == last {
		return next, nil
	}
	text, err := json.Marshal(next)
	if err != nil {
		return last, err
	}
	return next, s.folder.write(addressFile, string(text)+"\n")
}

func passwordOf(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return ""
	}
	password, _ := u.User.Password()
	return password
}

// socketFits reports whether a socket can be made in dir and named in a URL, where a comma separates hosts.
func socketFits(dir string) bool {
	return runtime.GOOS != "windows" && len(dir+"/"+socketName) <= maxSocketPath && !strings.ContainsAny(dir, ",\"\n")
}

// freePort returns the preferred port if it is free and in range, or else a random one that is.
func freePort(ctx context.Context, preferred int) (int, error) {
	var err error
	for port, tries := preferred, 0; tries < 100; port, tries = 0, tries+1 {
		if port < firstPort {
			port = firstPort + mathrand.IntN(lastPort-firstPort)
		}
		var listener net.Listener
		if listener, err = new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(loopback, strconv.Itoa(port))); err == nil {
			return port, listener.Close()
		}
	}
	return 0, fmt.Errorf("find a port for the private server: %w", err)
}
