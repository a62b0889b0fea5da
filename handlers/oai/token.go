package oai

import (
	"fmt"
	"hash/crc32"
	"math"
	"strings"
	"time"

	"laurel/db/catalog"
)

var errBadToken = refuse(badResumptionToken, "the resumption token is not one that this repository gave")

// listState is what a resumption token holds. The server keeps nothing, so a token never expires and any process can take it.
// It names a position in the order of changes: a record that changes meanwhile moves to the end, and no other moves at all.
type listState struct {
	prefix        string
	library       catalog.LibraryID
	from, until   time.Time
	after         catalog.HarvestPosition
	cursor, total int
}

// advance gives the resumption token that follows a page. The last page has an empty one.
func (s listState) advance(page catalog.Harvested) *resumptionToken {
	next := s
	next.after, next.cursor = page.Entries[len(page.Entries)-1].Position, s.cursor+len(page.Entries)
	if !page.More {
		return &resumptionToken{Cursor: s.cursor, Total: next.cursor}
	}
	next.total = max(s.total, page.Total, next.cursor+1)
	return &resumptionToken{Cursor: s.cursor, Total: next.total, Value: next.token()}
}

const tokenFields = "%s %d %d %d %d %d %d %d"

// token needs no escaping in a URL, and ends in a checksum, so that a damaged one is refused and does not skip records.
func (s listState) token() string {
	fields := fmt.Sprintf(tokenFields, s.prefix, s.library, seconds(s.from), seconds(s.until), s.after.Change, s.after.Record, s.cursor, s.total)
	return strings.ReplaceAll(fmt.Sprintf("%s %08x", fields, crc32.ChecksumIEEE([]byte(fields))), " ", ".")
}

func parseToken(token string) (s listState, err error) {
	var from, until uint32
	_, err = fmt.Sscanf(strings.ReplaceAll(token, ".", " "), tokenFields,
		&s.prefix, &s.library, &from, &until, &s.after.Change, &s.after.Record, &s.cursor, &s.total)
	s.from, s.until = timeOf(from), timeOf(until)
	if err != nil || s.token() != token || checkPrefix(s.prefix) != nil {
		return s, errBadToken
	}
	return s, nil
}

// seconds is a limit as Unix time, with 0 for none. No datestamp lies outside the range of the result.
func seconds(limit time.Time) uint32 {
	if limit.IsZero() {
		return 0
	}
	return uint32(min(max(limit.Unix(), 1), math.MaxUint32))
}

func timeOf(seconds uint32) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return time.Unix(int64(seconds), 0).UTC()
}
