package opac

import (
	"bytes"
	"errors"

	"laurel/db/catalog"
	"laurel/jobs/ingest/bib"
	"laurel/jobs/ingest/marc"
	view "laurel/views/opac"
)

// publicMARC is the record without its local and staff-only fields.
func publicMARC(record *catalog.Record) (marc.Record, error) {
	whole, err := marc.Unpack(record.MARC)
	if err != nil {
		return whole, err
	}
	return bib.Public(whole), nil
}

func showMARC(v visit, record *catalog.Record) error {
	public, err := publicMARC(record)
	if err != nil {
		return err
	}
	fields := []view.Field{{Tag: "LDR", Value: public.Leader}}
	for _, field := range public.Fields {
		if field.IsControl() {
			fields = append(fields, view.Field{Tag: field.Tag, Value: field.Data})
			continue
		}
		line := view.Field{Tag: field.Tag, Indicators: string([]rune{rune(field.Ind1), rune(field.Ind2)})}
		for code, value := range field.Subfields() {
			line.Subfields = append(line.Subfields, view.Subfield{Code: string(rune(code)), Value: value})
		}
		fields = append(fields, line)
	}
	return v.show(v.page.MARC(record, fields))
}

func sendMARCXML(v visit, record *catalog.Record) error {
	public, err := publicMARC(record)
	if err != nil {
		return err
	}
	var document bytes.Buffer
	writer := marc.NewXMLWriter(&document)
	if err := errors.Join(writer.Write(public), writer.Close()); err != nil {
		return err
	}
	return download(v, record.Code+".xml", "application/marcxml+xml", document.Bytes())
}
