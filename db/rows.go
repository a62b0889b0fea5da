package db

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"laurel/db/catalog"
)

// EachRow calls scan for each row of a query's result, and closes it.
func EachRow(rows *sql.Rows, scan func() error) (err error) {
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		if err := scan(); err != nil {
			return err
		}
	}
	return rows.Err()
}

// DescriptionOf is the Scan target for a record's record_details.description.
func DescriptionOf(record *catalog.Record) sql.Scanner { return description{&record.Description} }

type description struct{ into *catalog.Description }

func (d description) Scan(src any) error {
	text, ok := src.(string)
	if !ok {
		return fmt.Errorf("a description cannot be a %T", src)
	}
	return json.Unmarshal([]byte(text), d.into)
}

// naturals reads an array of whole numbers, such as {1,20}. The driver's own
// reader allocates for each element, which tells on a million of them.
func naturals[N ~int32 | ~uint8](array []byte) []N {
	if len(array) <= len("{}") {
		return nil
	}
	numbers := make([]N, 1, bytes.Count(array, []byte{','})+1)
	for _, c := range array[1 : len(array)-1] {
		if c == ',' {
			numbers = append(numbers, 0)
		} else {
			numbers[len(numbers)-1] = numbers[len(numbers)-1]*10 + N(c-'0')
		}
	}
	return numbers
}
