package db

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"

	"github.com/lib/pq"
)

// Unreachable reports whether an error means that the database is down, restarting
// or too busy, so that the same request may succeed later.
func Unreachable(err error) bool {
	if server, ok := errors.AsType[*pq.Error](err); ok {
		// Connection exception, insufficient resources, operator intervention.
		return slices.Contains([]string{"08", "53", "57"}, string(server.Code.Class()))
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
