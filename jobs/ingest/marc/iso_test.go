package marc_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"laurel/jobs/ingest/marc"
)

func TestISORecovery(t *testing.T) {
	a, b, c := titled('a', "A"), titled('a', "Bé"), titled('a', "C")
	const all = "A|Bé|C"
	long := strings.Repeat("x", 12000)
	many := []string{"0011", "24510\x1faBé"}
	for range 30 {
		many = append(many, "500  \x1fa"+long[:4000])
	}
	inCharacters := strings.Replace(iso('a', "24510\x1faBe", "0011"), "Be", "Bé", 1)
	shuffled := inCharacters[:24] + inCharacters[36:48] + inCharacters[24:36] + inCharacters[48:]
	fileCases{
		"clean":                    {a + b + c, expectation{titles: all}},
		"line ends between":        {a + "\r\n" + b + "\n" + c + "\r\n\x1a", expectation{titles: all}},
		"padded blocks":            {a + "\x00\x00\x00" + b + "   " + c + "\x00", expectation{titles: all}},
		"byte order marks":         {"\ufeff" + a + "\ufeff" + b + c, expectation{titles: all}},
		"length too short":         {a + "00030" + b[5:] + c, expectation{titles: all, notice: "length"}},
		"length too long":          {a + "90000" + b[5:] + c, expectation{titles: all, notice: "length"}},
		"length spans two records": {fmt.Sprintf("%05d", len(a+b)) + a[5:] + b + c, expectation{titles: all, notice: "length"}},
		"length blank":             {"     " + a[5:] + b + c, expectation{titles: all, notice: "length"}},
		"counted in characters":    {a + inCharacters + c, expectation{titles: all, notice: "directory"}},
		"so counted and unordered": {a + shuffled + c, expectation{titles: all, notice: "directory"}},
		"over 99,999 bytes":        {a + iso('a', many...) + c, expectation{titles: all, notice: "directory"}},
		"field over 9,999 bytes":   {a + iso('a', "500  \x1fa"+long, "24510\x1faBé") + c, expectation{titles: all, notice: "directory"}},
		"letters in the directory": {a + b[:28] + "??" + b[30:] + c, expectation{titles: all, notice: "directory"}},
		"leaders a byte short":     {a[:23] + a[24:] + b[:18] + b[19:] + c[1:], expectation{titles: all, notice: "leader"}},
		"leader a byte long":       {a + b[:18] + " " + b[18:] + c, expectation{titles: all, notice: "leader"}},
		"terminator missing":       {a + b[:len(b)-1] + c, expectation{titles: all, notice: "terminator"}},
		"last terminator missing":  {a + b + c[:len(c)-1] + "\n", expectation{titles: all, notice: "terminator"}},
		"terminator in the text":   {a + titled('a', "B\x1dé") + c, expectation{titles: all}},
		"NUL in the text":          {a + titled('a', "B\x00é") + c, expectation{titles: all}},
		"no indicators":            {a + iso('a', "245\x1faBé") + c, expectation{titles: all, notice: "indicators"}},
		"no first subfield code":   {a + iso('a', "24510Bé") + c, expectation{titles: all, notice: "indicators"}},
		"delimiter for a dollar":   {titled('a', "Only\x1f 5"), expectation{titles: "Only 5", notice: "subfield code"}},
		"entry missing":            {a + b[:24] + b[36:] + c, expectation{titles: "A|C", broken: "record 2 (byte 58): the directory"}},
		"half a record":            {a + b[:40] + c, expectation{titles: "A|C", broken: "stops after 40 of its 60 bytes"}},
		"rubbish between":          {a + "export complete" + c, expectation{titles: "A|C", broken: "not a MARC record"}},
		"rubbish first":            {"Exported on Monday\n" + a + c, expectation{titles: "A|C", broken: "record 1 (byte 0)"}},
		"cut off":                  {a + b[:55], expectation{titles: "A", broken: "cut off"}},
	}.run(t)
}

func TestISOPlaces(t *testing.T) {
	a := titled('a', "A")
	got := read(a+"\n"+a[:len(a)-1]+a, marc.Options{}).places
	if want := "[record 1 (byte 0) record 2 (byte 59) record 3 (byte 116)]"; fmt.Sprint(got) != want {
		t.Errorf("places = %v, want %v", got, want)
	}
}

func TestISOWriterRefusesWhatItCannotHold(t *testing.T) {
	wide, tall := book("1", strings.Repeat("x", 10000)), book("1", "x")
	for range 20 {
		tall.Fields = append(tall.Fields, marc.Data("500", ' ', ' ').With('a', strings.Repeat("x", 5000)))
	}
	for _, record := range []marc.Record{wide, tall} {
		var out strings.Builder
		if err := marc.NewISOWriter(&out).Write(record); !errors.Is(err, marc.ErrTooLongForISO) || out.Len() > 0 {
			t.Errorf("wrote %d bytes with error %v", out.Len(), err)
		}
	}
}
