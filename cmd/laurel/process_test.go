package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"laurel/db/dbtest"
)

// asLaurel makes the test binary act as the program, which saves linking it a second time.
const asLaurel = "RUN_AS_LAUREL"

// stepTimeout is how long a process may take over a step on a busy machine.
const stepTimeout = 3 * time.Minute

func TestMain(m *testing.M) {
	if os.Getenv(asLaurel) != "" {
		main()
	}
	dbtest.SlowMain(m)
}

// program runs Laurel as a real process.
type program struct {
	t     *testing.T
	env   []string
	stdin string
}

// onDatabase is Laurel on the given database, such as dbtest.URL(t).
func onDatabase(t *testing.T, url string) program {
	return program{t: t}.withEnv("LAUREL_DATABASE_URL=" + url)
}

// onDataDir is Laurel on a private server, which takes some seconds to create.
func onDataDir(t *testing.T, dir string) program {
	dbtest.Slow(t, "it starts a server of its own")
	return program{t: t}.withEnv("LAUREL_DATA_DIR=" + dir)
}

func (p program) withEnv(variables ...string) program {
	p.env = slices.Concat(p.env, variables)
	return p
}

func (p program) withStdin(text string) program {
	p.stdin = text
	return p
}

// result is how a process ended.
type result struct {
	status         int
	stdout, stderr string
}

// run runs a command to its end.
func (p program) run(args ...string) result {
	p.t.Helper()
	return p.start(args...).wait()
}

// expect runs a command that must end with the given status.
func (p program) expect(status int, args ...string) result {
	p.t.Helper()
	r := p.run(args...)
	if r.status != status {
		p.t.Fatalf("laurel %s: status %d, want %d\n%s%s", strings.Join(args, " "), r.status, status, r.stdout, r.stderr)
	}
	return r
}

// ok runs a command that must succeed, and returns its standard output.
func (p program) ok(args ...string) string {
	p.t.Helper()
	return p.expect(statusDone, args...).stdout
}

// process is a running command. If it is still running when the test ends, it is interrupted.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr syncBuffer
	ended          chan struct{}
}

func (p program) start(args ...string) *process {
	p.t.Helper()
	self, err := os.Executable()
	if err != nil {
		p.t.Fatal(err)
	}
	r := &process{t: p.t, cmd: exec.Command(self, args...), ended: make(chan struct{})} //nolint:noctx // the cleanup below ends it in order
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "LAUREL_") })
	// The home folder is replaced so that no test can reach the developer's own catalogue.
	home := p.t.TempDir()
	own := []string{asLaurel + "=1", "LAUREL_TIMEZONE=UTC", "HOME=" + home, "XDG_DATA_HOME=", "LocalAppData=" + home}
	r.cmd.Env = slices.Concat(inherited, own, p.env)
	r.cmd.Stdin, r.cmd.Stdout, r.cmd.Stderr = strings.NewReader(p.stdin), &r.stdout, &r.stderr
	if err := r.cmd.Start(); err != nil {
		p.t.Fatal(err)
	}
	go func() {
		defer close(r.ended)
		_ = r.cmd.Wait() // wait reads the status
	}()
	p.t.Cleanup(func() { r.stop() })
	return r
}

// await waits for either output to match a pattern, and returns the match's last group.
func (r *process) await(pattern string) string {
	r.t.Helper()
	wanted := regexp.MustCompile(pattern)
	for deadline, over := time.Now().Add(stepTimeout), false; ; {
		output := r.stdout.String() + r.stderr.String()
		if match := wanted.FindStringSubmatch(output); match != nil {
			return match[len(match)-1]
		}
		if over || time.Now().After(deadline) {
			r.t.Fatalf("laurel never printed %q:\n%s", pattern, output)
		}
		select {
		case <-r.ended:
			over = true
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (r *process) wait() result {
	r.t.Helper()
	select {
	case <-r.ended:
	case <-time.After(stepTimeout):
		_ = r.cmd.Process.Kill()
		r.t.Fatalf("%v did not end:\n%s", r.cmd.Args[1:], r.stderr.String())
	}
	return result{r.cmd.ProcessState.ExitCode(), r.stdout.String(), r.stderr.String()}
}

// stop interrupts the process, as Ctrl-C does, and waits for it.
func (r *process) stop() result {
	r.t.Helper()
	if err := r.cmd.Process.Signal(os.Interrupt); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return r.kill()
	}
	return r.wait()
}

// kill ends the process without warning.
func (r *process) kill() result {
	r.t.Helper()
	_ = r.cmd.Process.Kill() // it may have ended already
	return r.wait()
}

type syncBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}
