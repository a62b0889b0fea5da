package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// buildLaurel builds the program afresh, unless --laurel names one.
func (b *bench) buildLaurel(ctx context.Context) error {
	if b.Laurel != "" {
		return nil
	}
	b.Laurel = b.path("laurel")
	if runtime.GOOS == "windows" {
		b.Laurel += ".exe"
	}
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.Laurel, "laurel/cmd/laurel").CombinedOutput(); err != nil {
		return fmt.Errorf("build laurel (outside a checkout, name it with --laurel): %w\n%s", err, out)
	}
	return nil
}

// process is a laurel command under way.
type process struct {
	output bytes.Buffer
	done   chan struct{}

	// Once done is closed:
	err  error
	took time.Duration
	peak byteSize // of resident memory; 0 where the system does not say
}

// start runs a command on the work folder's database, whatever LAUREL_ variables say. Ending ctx interrupts it.
func (b *bench) start(ctx context.Context, args ...string) (*process, error) {
	p := &process{done: make(chan struct{})}
	command := exec.CommandContext(ctx, b.Laurel, append(args, "--data-dir", b.path(dataFolder), "--timezone", "UTC")...)
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "LAUREL_") })
	command.Stdout, command.Stderr = &p.output, &p.output
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(os.Interrupt) }, 20*time.Second
	begun := time.Now()
	if err := command.Start(); err != nil {
		return nil, err
	}
	peak := watchMemory(command.Process.Pid)
	go func() {
		defer close(p.done)
		err := command.Wait()
		p.took, p.peak = time.Since(begun), peak()
		if err != nil {
			p.err = fmt.Errorf("laurel %s: %w\n%s", strings.Join(args, " "), err, p.output.Bytes())
		}
	}()
	return p, nil
}

// laurel runs a command to its end. A rejected row is a failure.
func (b *bench) laurel(ctx context.Context, args ...string) (*process, error) {
	p, err := b.start(ctx, args...)
	if err != nil {
		return nil, err
	}
	<-p.done
	return p, p.err
}

// watchMemory follows a process's high-water mark until the returned function is called.
// The figure that wait returns will not do: on Linux it starts from the parent's.
func watchMemory(pid int) (peak func() byteSize) {
	result := make(chan byteSize)
	go func() {
		ticker := time.NewTicker(20 * time.Millisecond)
		defer ticker.Stop()
		var highest byteSize
		for {
			select {
			case <-ticker.C:
				highest = max(highest, procSize(fmt.Sprintf("/proc/%d/status", pid), "VmHWM"))
			case result <- highest:
				return
			}
		}
	}()
	return func() byteSize { return <-result }
}
