package ranking

import (
	"bytes"
	"encoding/json"
	"errors"
)

// Merge combines two people's edits of one badge. It is mine, except that each
// field which only they changed has their value.
func Merge(base, mine, theirs Badge) (Badge, error) {
	baseFields, baseErr := base.fields()
	merged, mineErr := mine.fields()
	theirFields, theirErr := theirs.fields()
	if err := errors.Join(baseErr, mineErr, theirErr); err != nil {
		return mine, err
	}
	for _, detail := range base.Details() {
		if field := detail.Field; bytes.Equal(merged[field], baseFields[field]) {
			merged[field] = theirFields[field]
		}
	}
	text, err := json.Marshal(merged)
	if err != nil {
		return mine, err
	}
	badge := NewBadge()
	err = json.Unmarshal(text, &badge)
	return badge, err
}

func (b Badge) fields() (fields map[string]json.RawMessage, err error) {
	text, err := json.Marshal(b)
	if err == nil {
		err = json.Unmarshal(text, &fields)
	}
	return fields, err
}
