// Package bind numbers the arguments of SQL that is put together from parts, so
// that no value is ever spliced into its text.
package bind

import (
	"strconv"
	"time"

	"github.com/lib/pq"
)

// Args collects a statement's arguments. Each method adds one and returns its typed placeholder.
type Args struct{ values []any }

// Values are the arguments, for database/sql.
func (a *Args) Values() []any { return a.values }

func (a *Args) add(value any, sqlType string) string {
	a.values = append(a.values, value)
	return "$" + strconv.Itoa(len(a.values)) + "::" + sqlType
}

// Text binds a string.
func (a *Args) Text(value string) string { return a.add(value, "text") }

// Texts binds a text array.
func (a *Args) Texts(values []string) string {
	return a.add(append(pq.StringArray{}, values...), "text[]")
}

// TSQuery binds a query in PostgreSQL's tsquery syntax.
func (a *Args) TSQuery(value string) string { return a.add(value, "tsquery") }

// Int binds an integer.
func (a *Args) Int(value int) string { return a.add(value, "integer") }

// Float binds a double.
func (a *Args) Float(value float64) string { return a.add(value, "float8") }

// Time binds an instant.
func (a *Args) Time(value time.Time) string { return a.add(value.UTC(), "timestamptz") }

// Bytes binds a bytea.
func (a *Args) Bytes(value []byte) string { return a.add(value, "bytea") }

// IDs binds an integer array.
func IDs[ID ~int32](a *Args, ids []ID) string { return a.add(Array(ids), "integer[]") }

// Array is ids as the argument for an integer[] parameter.
func Array[ID ~int32](ids []ID) pq.Int32Array {
	array := make(pq.Int32Array, len(ids))
	for i, id := range ids {
		array[i] = int32(id)
	}
	return array
}

// Bigs binds a bigint array.
func (a *Args) Bigs(values []int64) string { return a.add(pq.Int64Array(values), "bigint[]") }
