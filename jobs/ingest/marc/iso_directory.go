package marc

import (
	"bytes"
	"cmp"
	"slices"
)

// entryLength is that of a directory entry: tag, four digits of length, five of start.
const entryLength = 12

// dirEntry is a directory entry. A number that cannot be read is -1.
type dirEntry struct {
	tag           []byte
	length, start int
}

func byStart(a, b dirEntry) int { return cmp.Compare(a.start, b.start) }

// readFields puts a record's leader and fields into the draft.
func (p *isoParser) readFields(record []byte) {
	// A length that was left blank has been skipped as padding.
	if len(record) > leaderLength && !isDigit(record[0]) && string(record[5:7]) == "22" && string(record[15:17]) == "45" {
		record = append([]byte("00000"), record...)
	}
	end := bytes.IndexByte(record, fieldEnd)
	if end < leaderLength {
		p.draft.reject("%d bytes that are not a MARC record: there is no leader and directory", len(record))
		return
	}
	data := record[end+1:]
	start := p.directoryStart(record[:end], data)
	p.draft.leader = append(p.draft.leader, record[:start]...)
	directory := record[start:end]
	p.readEntries(directory)
	if len(directory)%entryLength != 0 || !describes(p.entries, data) {
		p.recoverFields(directory, data)
		return
	}
	for _, entry := range p.entries {
		p.draft.add(entry.tag, data[entry.start:entry.start+entry.length-1])
	}
}

// directoryStart is the length of the leader in head, which is a leader and a
// directory. A leader may have lost or gained a byte or two, which shows when
// whole entries, counted back from the directory's end, describe the data.
func (p *isoParser) directoryStart(head, data []byte) int {
	if len(head)%entryLength == 0 {
		return leaderLength
	}
	for start := leaderLength - 2; start <= leaderLength+2 && start < len(head); start++ {
		if (len(head)-start)%entryLength != 0 {
			continue
		}
		p.readEntries(head[start:])
		if describes(p.entries, data) {
			return start
		}
	}
	return leaderLength
}

func (p *isoParser) readEntries(directory []byte) {
	p.entries = p.entries[:0]
	for rest := directory; len(rest) >= entryLength; rest = rest[entryLength:] {
		p.entries = append(p.entries, dirEntry{rest[:3], number(rest[3:7]), number(rest[7:entryLength])})
	}
}

// describes reports whether the entries mark out whole fields that add up to data.
func describes(entries []dirEntry, data []byte) bool {
	total := 0
	for _, entry := range entries {
		end := entry.start + entry.length
		if entry.start < 0 || entry.length < 1 || end > len(data) || data[end-1] != fieldEnd ||
			(entry.start > 0 && data[entry.start-1] != fieldEnd) {
			return false
		}
		total += entry.length
	}
	return total == len(data)
}

// recoverFields pairs the directory's tags with the fields between the terminators.
func (p *isoParser) recoverFields(directory, data []byte) {
	fields := bytes.Split(bytes.TrimSuffix(data, []byte{fieldEnd}), []byte{fieldEnd})
	entries := p.entries
	if len(directory)%entryLength != 0 || len(entries) != len(fields) {
		entries = widenedEntries(directory, fields)
	} else if isShuffled(entries) {
		slices.SortFunc(entries, byStart)
	}
	if entries == nil {
		p.draft.reject("the directory does not match the %d fields that follow it", len(fields))
		return
	}
	p.draft.notice(noticeDirectory)
	for i, entry := range entries {
		p.draft.add(entry.tag, fields[i])
	}
}

// isShuffled reports whether the entries, though wrong about the data (as when
// they count characters), agree among themselves once ordered by their starts.
func isShuffled(entries []dirEntry) bool {
	at := 0
	for _, entry := range slices.SortedFunc(slices.Values(entries), byStart) {
		if entry.start != at {
			return false
		}
		at += entry.length
	}
	return true
}

// widenedEntries reads a directory whose writer let lengths over 9,999 and
// starts over 99,999 take the digits they needed. It returns nil for any other.
func widenedEntries(directory []byte, fields [][]byte) []dirEntry {
	entries := make([]dirEntry, 0, len(fields))
	start := 0
	for _, field := range fields {
		width := tagLength + digits(len(field)+1, 4) + digits(start, 5)
		if len(directory) < width {
			return nil
		}
		entries = append(entries, dirEntry{tag: directory[:tagLength]})
		directory, start = directory[width:], start+len(field)+1
	}
	if len(directory) > 0 {
		return nil
	}
	return entries
}

// digits is the width of n when padded to the least width.
func digits(n, least int) int {
	width := 1
	for ; n >= 10; n /= 10 {
		width++
	}
	return max(width, least)
}
