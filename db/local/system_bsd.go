//go:build darwin || freebsd || netbsd || openbsd

package local

import "golang.org/x/sys/unix"

// inheritedFolder is empty because these systems give an open folder no path of its own.
const inheritedFolder = ""

func isPostgres(pid int) bool { return exists(pid) }

func physicalMemory() uint64 {
	for _, name := range []string{"hw.memsize", "hw.physmem64", "hw.physmem"} {
		if memory, err := unix.SysctlUint64(name); err == nil {
			return memory
		}
	}
	return 0
}
