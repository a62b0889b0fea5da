package koha

import (
	"bufio"
	"encoding/gob"
	"io"
	"os"
)

// spool keeps a list's rows in a temporary file until the import, so that other imports need not wait for Koha.
type spool[Row row] struct {
	ids       []id // of its rows
	watermark watermark

	file    *os.File // nil until there is a row
	buffer  *bufio.Writer
	encoder *gob.Encoder
}

func (s *spool[Row]) add(folder string, row Row) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp(folder, ""); err != nil {
			return err
		}
		s.buffer = bufio.NewWriter(s.file)
		s.encoder = gob.NewEncoder(s.buffer)
	}
	s.ids = append(s.ids, row.id())
	return s.encoder.Encode(row)
}

// each reads the rows back. No more may be added afterwards.
func (s *spool[Row]) each(visit func(Row) error) error {
	if s.file == nil {
		return nil
	}
	if err := s.buffer.Flush(); err != nil {
		return err
	}
	if _, err := s.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	decoder := gob.NewDecoder(s.file)
	for range s.ids {
		var row Row
		if err := decoder.Decode(&row); err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool[Row]) close() {
	if s.file != nil {
		_ = s.file.Close() // it is not read again
	}
}
