package local

import (
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// account is empty: on Windows, PostgreSQL drops an administrator's rights by itself.
type account struct{}

func accountFor(string) (account, error) { return account{}, nil }

func (f *folder) chown(string) error { return nil }

func (f *folder) serverPath(name string) string { return f.path(name) }

func (f *folder) runAsAccount(cmd *exec.Cmd) error {
	// Without the console, the server outlives the window of the command that started it.
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_NO_WINDOW}
	return cmd.Run()
}

func isPostgres(pid int) bool {
	process, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		return false
	}
	defer func() { _ = windows.CloseHandle(process) }()
	event, err := windows.WaitForSingleObject(process, 0)
	return err == nil && event == uint32(windows.WAIT_TIMEOUT)
}

// physicalMemory is unknown here. PostgreSQL gains little from large buffers on Windows.
func physicalMemory() uint64 { return 0 }
