package load

import "fmt"

const subjectColumns = `barcode text COLLATE "C", number text COLLATE "C", record text COLLATE "C"`

// subjectStage is a stage whose rows have a Subject.
type subjectStage struct {
	stage
	barcodes, numbers, records bool // whether any row has one
}

func (s *subjectStage) subject(subject Subject) {
	s.optionalString(subject.Barcode).optionalString(subject.Number).optionalString(subject.Record)
	s.barcodes, s.numbers, s.records = s.barcodes || subject.Barcode != "", s.numbers || subject.Number != "", s.records || subject.Record != ""
}

// resolved is a query for the staged rows with item_id, record_id and
// shelved_at, which are null where nothing is found. It reads only the tables
// that the rows need. Two sources may use one item number: the import's own wins.
func (s *subjectStage) resolved(source sourceID) string {
	return fmt.Sprintf(`
		SELECT s.*, coalesce(b.id, n.id) AS item_id, coalesce(b.record_id, n.record_id, r.id) AS record_id,
		       coalesce(b.library_id, n.library_id) AS shelved_at
		FROM %[1]s s
		LEFT JOIN items b ON %[2]t AND b.barcode = s.barcode
		LEFT JOIN (SELECT DISTINCT ON (number) number, id, record_id, library_id FROM items
		           WHERE number IS NOT NULL AND number IN (SELECT number FROM %[1]s)
		           ORDER BY number, source_id <> %[5]d, withdrawn, id DESC) n ON %[3]t AND n.number = s.number
		LEFT JOIN records r ON %[4]t AND r.code = s.record`, s.name, s.barcodes, s.numbers, s.records, source)
}

// unknownSubject is the cause for rejecting a staged row that resolves to nothing.
func (f *File) unknownSubject() string {
	if f.input.Private {
		return `CASE WHEN barcode IS NULL AND number IS NULL THEN 'its record is unknown' ELSE 'its item is unknown' END`
	}
	return `'there is no ' || concat_ws(' and no ', 'item with barcode "' || barcode || '"',
		'item with number "' || number || '"', 'record "' || record || '"')`
}
