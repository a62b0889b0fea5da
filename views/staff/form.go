package staff

import (
	"net/url"
	"strings"

	"github.com/a-h/templ"
)

// Form is what was typed into a form, and what is wrong with it.
type Form struct {
	Values url.Values
	Errors map[string]string // by field name
}

// NewForm makes a form with these values, which may be nil, and no errors.
func NewForm(values url.Values) Form {
	if values == nil {
		values = url.Values{}
	}
	return Form{values, map[string]string{}}
}

// Get is a field's value, without space around it.
func (f Form) Get(name string) string { return strings.TrimSpace(f.Values.Get(name)) }

// Fail notes what is wrong with a field, unless something already is.
func (f Form) Fail(name, message string) {
	if f.Errors[name] == "" {
		f.Errors[name] = message
	}
}

// Valid reports whether no field has failed.
func (f Form) Valid() bool { return len(f.Errors) == 0 }

// Field describes one of the form's fields, with its value and its error.
func (f Form) Field(name, label, hint string) Field {
	return Field{ID: name, Name: name, Label: label, Hint: hint, Value: f.Values.Get(name), Error: f.Errors[name]}
}

// Field is a form control with its label, hint and error.
type Field struct {
	ID, Name    string
	Label, Hint string
	Value       string
	Error       string
	Attributes  templ.Attributes // further ones for the control, such as min or required
}

// With sets the control's further attributes.
func (f Field) With(attributes templ.Attributes) Field {
	f.Attributes = attributes
	return f
}

// control is the attributes that name the control and tie it to its hint and error.
func (f Field) control() templ.Attributes {
	attributes := templ.Attributes{"id": f.ID, "name": f.Name}
	var notes []string
	if f.Error != "" {
		attributes["aria-invalid"] = "true"
		notes = append(notes, f.ID+"-error")
	}
	if f.Hint != "" {
		notes = append(notes, f.ID+"-hint")
	}
	if notes != nil {
		attributes["aria-describedby"] = strings.Join(notes, " ")
	}
	return attributes
}

// choice is an entry in a dropdown. Neighbours with the same Group are listed under that heading.
type choice struct {
	Value, Label, Group string
	Attributes          templ.Attributes
}

func grouped(options []choice) [][]choice {
	var groups [][]choice
	for i, option := range options {
		if i == 0 || option.Group != options[i-1].Group {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], option)
	}
	return groups
}
