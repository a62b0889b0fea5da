package ranking

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// ParseBadge reads one entry of badges.json, fills in the defaults and validates
// it. A misspelt field is an error, since ignoring it would silently change the scores.
func ParseBadge(entry []byte) (Badge, error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(entry, &fields); err != nil {
		return Badge{}, errors.New("a badge must be a JSON object")
	}
	badge := NewBadge()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		// One field at a time, so that an error can name its field.
		if err := badge.decodeField(name, fields[name]); err != nil {
			return badge, Problems{{name, err.Error()}}
		}
	}
	badge.Name, badge.Scope = BadgeName(badge.Name), strings.TrimSpace(badge.Scope)
	if badge.Status == "active" {
		badge.Status = Active
	}
	return badge, badge.Validate()
}

// wholeNumber is one that a script has written as 3.0.
var wholeNumber = regexp.MustCompile(`^(\d+)\.0+$`)

func (b *Badge) decodeField(name string, value json.RawMessage) error {
	if string(value) == `""` {
		value = json.RawMessage("null")
	}
	value = wholeNumber.ReplaceAll(value, []byte("$1"))
	field, err := json.Marshal(map[string]json.RawMessage{name: value})
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(field))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(b)
	if wrongType, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("cannot be a %s", wrongType.Value)
	}
	if err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), "json: "))
	}
	// In the struct zero means "not set", so a written zero has to be refused here.
	written := string(value) != "null"
	switch {
	case written && name == "fixed_rating" && b.FixedRating == 0:
		return errors.New(fixedRatingRange)
	case written && name == "percentile" && b.Percentile == 0:
		return errors.New("must be from 50 to 100")
	case written && name == "importance_scale" && b.ImportanceScale == 0:
		return errors.New("must be at least 1")
	}
	return nil
}

// FormatBadges writes badges.json.
func FormatBadges(badges []Badge) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(append([]Badge{}, badges...))
	return out.Bytes(), err
}
