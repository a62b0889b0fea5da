package local

import (
	"bytes"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// inheritedFolder names the first of a child's extra files. The path passes
// through none of that folder's parents, so they need not be open to the child.
const inheritedFolder = "/proc/self/fd/3"

// isPostgres tells a live server from a dead one that has not been reaped, and
// from another program that was given its process id after a reboot.
func isPostgres(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return exists(pid)
	}
	named := bytes.Contains(stat, []byte("(postgres)")) || bytes.Contains(stat, []byte("(postmaster)")) ||
		bytes.Contains(stat, []byte("(.postgres-wrapp)")) // as Nix installs it
	return named && !bytes.Contains(stat, []byte(") Z "))
}

func physicalMemory() uint64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // the field is narrower on 32-bit systems
}
