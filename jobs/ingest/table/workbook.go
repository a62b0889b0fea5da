package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"time"

	"laurel/jobs/ingest/internal/bounded"
)

// maxIndexBytes bounds the parts that list a workbook's sheets and styles.
const maxIndexBytes = 32 << 20

// workbook reads xlsx. Excelize would hold the archive in memory, and its row
// iterator does not say whether a number is a date.
type workbook struct {
	sheets  []sheetPart // the current one and those after it
	current *sheetReader
	text    sharedText
	formats []cellFormat // by style
	epoch   time.Time
}

type sheetPart struct {
	name string
	file *zip.File
}

type workbookXML struct {
	Properties struct {
		Date1904 string `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

type relationsXML struct {
	Relations []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

func openWorkbook(data io.ReaderAt, size int64) (*workbook, error) {
	archive, err := zip.NewReader(data, size)
	if err != nil {
		return nil, damaged(err)
	}
	parts := map[string]*zip.File{}
	for _, file := range archive.File {
		parts[partKey(file.Name)] = file
	}
	if parts["xl/workbook.xml"] == nil {
		return nil, fmt.Errorf("%w: this is a zip archive but not an xlsx workbook: unpack it, or save it as .xlsx or CSV", ErrNotTable)
	}
	var index workbookXML
	var relations relationsXML
	if err := errors.Join(readPart(parts["xl/workbook.xml"], &index), readPart(parts["xl/_rels/workbook.xml.rels"], &relations)); err != nil {
		return nil, err
	}

	w := &workbook{epoch: epoch1900}
	if from1904, _ := Bool(index.Properties.Date1904); from1904 {
		w.epoch = epoch1904
	}
	worksheets := map[string]*zip.File{}
	for _, relation := range relations.Relations {
		target := relation.Target
		if !strings.HasPrefix(target, "/") {
			target = "xl/" + target
		}
		switch file := parts[partKey(target)]; path.Base(relation.Type) {
		case "worksheet":
			worksheets[relation.ID] = file
		case "sharedStrings":
			w.text, err = readSharedText(file)
		case "styles":
			w.formats, err = readFormats(file)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, sheet := range index.Sheets {
		if file, ok := worksheets[sheet.Relation]; ok && (sheet.State == "" || sheet.State == "visible") {
			w.sheets = append(w.sheets, sheetPart{sheet.Name, file})
		}
	}
	if len(w.sheets) == 0 {
		return nil, errors.New("the workbook has no visible sheet")
	}
	return w, nil
}

func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

// openPart starts on one file of the archive. Package zip holds a file to its
// declared size, so the limit costs no reading. There is nothing to close:
// the parts share the caller's file.
func openPart(file *zip.File, limit uint64) (*xml.Decoder, error) {
	if file == nil {
		return nil, damaged(errors.New("a part is missing"))
	}
	if file.UncompressedSize64 > limit {
		return nil, fmt.Errorf("the workbook's %s unpacks to more than the limit of %d MiB: save the table as CSV, which has no limit",
			path.Base(file.Name), limit>>20)
	}
	if err := bounded.CheckExpansion(file.CompressedSize64, file.UncompressedSize64); err != nil {
		return nil, err
	}
	content, err := file.Open()
	if err != nil {
		return nil, damaged(err)
	}
	return xml.NewDecoder(&tokenLimit{in: content}), nil
}

func readPart[T any](file *zip.File, into *T) error {
	decoder, err := openPart(file, maxIndexBytes)
	if err != nil {
		return err
	}
	if err := decoder.Decode(into); err != nil {
		return damaged(err)
	}
	return nil
}

var errLongRow = fmt.Errorf("a row is longer than the limit of %d MiB", MaxRowBytes>>20)

// tokenLimit stops the XML decoder, which holds a whole token in memory, at
// text longer than any row.
type tokenLimit struct {
	in  io.Reader
	run int
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	n, err := t.in.Read(p)
	t.run += n
	if bytes.IndexByte(p[:n], '<') >= 0 {
		t.run = 0
	}
	if t.run > 2*MaxRowBytes {
		return 0, errLongRow
	}
	return n, err
}

// damaged keeps the cause as text only, so that an early io.EOF is not taken for the end of a sheet.
func damaged(cause error) error {
	if errors.Is(cause, errLongRow) {
		return cause
	}
	return errors.New("the workbook is damaged or cut short: " + cause.Error())
}

func (w *workbook) next() (Row, error) {
	if w.current == nil {
		decoder, err := openPart(w.sheets[0].file, maxSheetBytes)
		if err != nil {
			return Row{}, err
		}
		w.current = &sheetReader{book: w, decoder: decoder}
	}
	return w.current.next()
}

func (w *workbook) nextSheet() bool {
	if len(w.sheets) == 1 {
		return false
	}
	w.sheets, w.current = w.sheets[1:], nil
	return true
}

func (w *workbook) sheet() string { return w.sheets[0].name }

func (w *workbook) progress() float64 {
	if w.current == nil {
		return 0
	}
	return float64(w.current.decoder.InputOffset()) / float64(max(1, w.sheets[0].file.UncompressedSize64))
}
