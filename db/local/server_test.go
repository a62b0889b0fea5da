//go:build unix

package local

import (
	"bufio"
	"context"
	"database/sql"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// holdVariable makes the test binary a second process, which holds a server until its input ends.
const holdVariable = "HOLD_SERVER_IN"

func TestMain(m *testing.M) {
	dir := os.Getenv(holdVariable)
	if dir == "" {
		m.Run()
		return
	}
	server, err := Start(context.Background(), Options{Dir: dir, Throwaway: true})
	if err == nil {
		fmt.Println(server.URL())
		_, _ = io.Copy(io.Discard, os.Stdin)
		err = server.Close()
	}
	if err != nil {
		fmt.Println(err)
	}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short: it starts servers of its own")
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustStart(t *testing.T, options Options) *Server {
	t.Helper()
	server, err := Start(t.Context(), options)
	check(t, err)
	t.Cleanup(func() { _ = server.Close() })
	return server
}

func ask(url, query string) (answer string, err error) {
	pool, err := sql.Open("postgres", url)
	if err != nil {
		return "", err
	}
	defer pool.Close()
	err = pool.QueryRow(query).Scan(&answer)
	return answer, err
}

func expect(t *testing.T, url, query, want string) {
	t.Helper()
	if got, err := ask(url, query); got != want {
		t.Fatalf("%s gave %q, %v; want %q", query, got, err, want)
	}
}

func expectStopped(t *testing.T, url string) {
	t.Helper()
	if _, err := ask(url, `SELECT 1`); err == nil {
		t.Fatal("the server is still running")
	}
}

const store, recall = `CREATE TABLE kept AS SELECT 'this' AS word; SELECT word FROM kept`, `SELECT word FROM kept`

func TestSharedAndStopsWithTheLast(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "link")
	check(t, os.Symlink(dir, link))
	servers, errs := make([]*Server, 4), make([]error, 4)
	var group sync.WaitGroup
	for i, spelling := range []string{dir, dir + "/", link, dir} {
		group.Go(func() { servers[i], errs[i] = Start(t.Context(), Options{Dir: spelling, Throwaway: true}) })
	}
	group.Wait()
	for _, err := range errs {
		check(t, err)
	}
	url := servers[0].URL()
	expect(t, url, store, "this")
	for _, server := range servers {
		expect(t, server.URL(), recall, "this")
		check(t, server.Close())
	}
	expectStopped(t, url)
	expect(t, mustStart(t, Options{Dir: dir}).URL(), recall, "this")
}

// Under root the parent here is closed to the server's account, as root's home is.
func TestAwkwardAndMovedFolders(t *testing.T) {
	skipIfShort(t)
	parent, err := os.MkdirTemp("", "l")
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(parent) })
	dir := filepath.Join(parent, "plain")
	t.Setenv("PGPORT", "1")
	t.Setenv("PGDATA", "/nowhere")
	t.Setenv("LANG", "xx_XX.ISO-8859-1")
	for _, name := range []string{"plain", `é $HOME 'a' \ + & %`, "a,b", strings.Repeat("long", 50), "short"} {
		moved := filepath.Join(parent, name)
		if moved != dir {
			check(t, os.Rename(dir, moved))
		}
		dir = moved
		server := mustStart(t, Options{Dir: dir, Throwaway: true})
		expect(t, server.URL(), `SELECT current_setting('server_encoding') || lower('É')`, "UTF8é")
		if server.address.TCP {
			if _, err := ask(strings.Replace(server.URL(), server.address.Password, "guess", 1), `SELECT 1`); err == nil {
				t.Error("a wrong password was let in")
			}
		} else {
			expect(t, server.URL(), `SHOW listen_addresses`, "")
		}
		check(t, server.Close())
	}
}

func TestStartsAgainAfterTheServerIsKilled(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	server := mustStart(t, Options{Dir: dir})
	expect(t, server.URL(), store, "this")
	pid, err := server.folder.readNumber(pidFile)
	check(t, err)
	check(t, syscall.Kill(pid, syscall.SIGKILL))
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(pollInterval) {
		now, _ := server.folder.readNumber(pidFile)
		if word, err := ask(server.URL(), recall); now != pid && word == "this" {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("the server did not come back: %v", err)
		}
	}
}

// holder is another process that holds a server.
type holder struct {
	cmd    *exec.Cmd
	input  io.Closer
	logged string // the URL, or an error
}

func startHolder(t *testing.T, program, dir string, as *syscall.Credential) holder {
	t.Helper()
	cmd := exec.Command(program)
	cmd.Env, cmd.Dir = append(os.Environ(), holdVariable+"="+dir), "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: as}
	input, err := cmd.StdinPipe()
	check(t, err)
	output, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	logged, _ := bufio.NewReader(output).ReadString('\n')
	h := holder{cmd, input, strings.TrimSpace(logged)}
	t.Cleanup(h.release)
	return h
}

func (h holder) release() {
	_ = h.input.Close()
	_ = h.cmd.Wait()
}

func TestAdoptsTheServerOfAKilledProcess(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	dir := t.TempDir()
	self, err := os.Executable()
	check(t, err)
	killed := startHolder(t, self, dir, nil)
	expect(t, killed.logged, store, "this")
	check(t, killed.cmd.Process.Kill())
	killed.release()

	server := mustStart(t, Options{Dir: dir})
	expect(t, server.URL(), recall, "this")
	check(t, server.Close())
	expectStopped(t, killed.logged)
}

func TestRecoversFromAnInterruptedCreationAndAReboot(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	if inheritedFolder == "" {
		t.Skip("only Linux tells whose process a number is")
	}
	dir := t.TempDir()
	leftover := filepath.Join(dir, serverFolder, unfinishedPrefix+"x")
	check(t, os.MkdirAll(leftover, 0o700))
	check(t, os.WriteFile(filepath.Join(dir, serverFolder, usersLockFile), nil, 0o600))
	server := mustStart(t, Options{Dir: dir, Throwaway: true})
	if _, err := os.Stat(leftover); err == nil {
		t.Error("the unfinished cluster is still there")
	}
	check(t, server.Crash(t.Context()))
	// After a reboot, the old process number belongs to another program.
	check(t, server.folder.write(pidFile, fmt.Sprintln(os.Getpid())))
	check(t, server.Resume(t.Context()))
	expect(t, server.URL(), `SELECT 1`, "1")
}

func TestOrdinaryUserSharesWithRootAndNobodyElse(t *testing.T) {
	skipIfShort(t)
	if os.Geteuid() != 0 {
		t.Skip("only root can act as other users; the other tests have run as an ordinary one")
	}
	owner, stranger := &syscall.Credential{Uid: 65534, Gid: 65534}, &syscall.Credential{Uid: 65533, Gid: 65533}
	home, err := os.MkdirTemp("", "l")
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(home) })
	check(t, os.Chmod(home, 0o755))
	check(t, os.Chown(home, int(owner.Uid), int(owner.Gid)))
	self, err := os.Executable()
	check(t, err)
	binary, err := os.ReadFile(self)
	check(t, err)
	program := filepath.Join(home, "test")
	check(t, os.WriteFile(program, binary, 0o755))

	first := startHolder(t, program, home, owner)
	expect(t, first.logged, store, "this")
	if logged := startHolder(t, program, home, stranger).logged; !strings.Contains(logged, "permission denied") {
		t.Errorf("another user was told %q", logged)
	}
	root := mustStart(t, Options{Dir: home})
	first.release()
	check(t, root.Crash(t.Context()))
	check(t, root.Resume(t.Context()))
	second := startHolder(t, program, home, owner)
	check(t, root.Close())
	expect(t, second.logged, recall, "this")
	second.release()
	expectStopped(t, second.logged)
}

func TestLeavesOtherFoldersAlone(t *testing.T) {
	t.Parallel()
	occupied, linked, elsewhere := t.TempDir(), t.TempDir(), t.TempDir()
	theirs := filepath.Join(occupied, serverFolder)
	check(t, os.MkdirAll(filepath.Join(theirs, cluster), 0o755))
	check(t, os.Symlink(elsewhere, filepath.Join(linked, serverFolder)))
	for dir, target := range map[string]string{occupied: theirs, linked: elsewhere} {
		check(t, os.Chmod(target, 0o755))
		_, err := Start(t.Context(), Options{Dir: dir})
		expectError(t, err, filepath.Base(dir))
		if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o755 {
			t.Errorf("%s was changed: %v, %v", target, info, err)
		}
	}
}
