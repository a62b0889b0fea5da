package db

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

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

type integer interface{ ~int32 | ~int16 | ~uint8 }

// integers reads an array of whole numbers, such as {1,-20}. The driver's own
// reader allocates for each element, which tells on a million of them.
func integers[N integer](array []byte) []N {
	if len(array) <= len("{}") {
		return nil
	}
	numbers := make([]N, 0, bytes.Count(array, []byte{','})+1)
	number, sign := 0, 1
	for _, c := range array[1:] {
		switch c {
		case ',', '}':
			numbers, number, sign = append(numbers, N(sign*number)), 0, 1
		case '-':
			sign = -1
		default:
			number = number*10 + int(c-'0')
		}
	}
	return numbers
}

func integerArray[N integer](numbers []N) string {
	return arrayOf(numbers, func(text []byte, n N) []byte { return strconv.AppendInt(text, int64(n), 10) })
}

func floatArray(numbers []float64) string {
	return arrayOf(numbers, func(text []byte, n float64) []byte { return strconv.AppendFloat(text, n, 'g', -1, 64) })
}

// arrayOf writes an array's literal.
func arrayOf[N any](numbers []N, write func([]byte, N) []byte) string {
	text := append(make([]byte, 0, 8*len(numbers)+2), '{')
	for i, n := range numbers {
		if i > 0 {
			text = append(text, ',')
		}
		text = write(text, n)
	}
	return string(append(text, '}'))
}
