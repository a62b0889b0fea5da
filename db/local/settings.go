package local

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

const settingsFile = "laurel.conf"

const commonSettings = `# Laurel writes this file at every start. To change a setting, use ALTER SYSTEM.
max_connections = %d
password_encryption = scram-sha-256
timezone = UTC
log_checkpoints = off
# Statements hold patrons' queries.
log_min_error_statement = panic
# Compiling a query takes longer than running a search.
jit = off
random_page_cost = 1.1
`

const throwawaySettings = `fsync = off
full_page_writes = off
shared_buffers = 256MB
work_mem = 16MB
max_wal_size = 512MB
max_locks_per_transaction = 256
`

// settings is the text of the server's configuration.
func (s *Server) settings(at address) string {
	text := fmt.Sprintf(commonSettings, 150) + memorySettings(machineMemory()>>20)
	if s.options.Throwaway {
		text = fmt.Sprintf(commonSettings, 400) + throwawaySettings
	}
	host, socketDir := loopback, ""
	if !at.TCP {
		host, socketDir = "", `"`+strings.NewReplacer(`\`, `\\`, `'`, `''`).Replace(s.folder.serverPath("."))+`"`
	}
	text += fmt.Sprintf("port = %d\nlisten_addresses = '%s'\nunix_socket_directories = '%s'\n", at.Port, host, socketDir)
	if runtime.GOOS == "linux" {
		// Lets the server drop the work of a command that was killed. Windows lacks it.
		text += "client_connection_check_interval = 2s\n"
	}
	return text
}

// memorySettings suit a large catalogue on a machine with this many megabytes of memory.
func memorySettings(memory uint64) string {
	share := func(divisor, least, most uint64) uint64 { return min(max(memory/divisor, least), most) }
	return fmt.Sprintf(`shared_buffers = %dMB
effective_cache_size = %dMB
work_mem = %dMB
maintenance_work_mem = %dMB
temp_buffers = %dMB
max_wal_size = %dMB
autovacuum_work_mem = %dMB
checkpoint_timeout = 15min
# An import then leaves the writing of its log to another process.
wal_buffers = %dMB
wal_writer_delay = 20ms
`, share(4, 32, 4096), share(2, 64, 1<<20), share(256, 4, 64), share(16, 32, 1024), share(64, 8, 256), share(4, 1024, 4096), share(64, 16, 256),
		share(128, 4, 32))
}

// machineMemory is the bytes of memory that this process may use: the machine's, or its container's.
func machineMemory() uint64 {
	memory := physicalMemory()
	if memory == 0 {
		memory = 2 << 30
	}
	for _, file := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(file)
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
			memory = min(memory, limit)
		}
	}
	return memory
}
