package marc_test

import (
	"testing"

	"laurel/jobs/ingest/marc"
)

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		name, given string
		flag        byte
		bytes       string
		want        expectation
	}{
		{"diacritics", "", ' ', "\xa1\xe2od\xe2z, Vi\xf2\xe3et, \xf0ca", expectation{titles: "Łódź, Việt, ça"}},
		{"ligature", "", ' ', "\xebt\xecsar", expectation{titles: "t\u0361sar"}},
		{"Cyrillic", "", ' ', "\x1b(NmIR\x1b(B!", expectation{titles: "Мир!"}},
		{"Cyrillic above 0x80", "", ' ', "\x1b)N\xed\xc9\xd2\x1b)!E \xe2e", expectation{titles: "Мир é"}},
		{"Greek", "", ' ', "\x1b(S\"abd\x1b(B", expectation{titles: "άβγ"}},
		{"Hebrew", "", ' ', "\x1b(2`a\x1b(B", expectation{titles: "אב"}},
		{"Arabic", "", ' ', "\x1b(3GH\x1b(B", expectation{titles: "اب"}},
		{"East Asian", "", ' ', "\x1b$1!0! !0\"{213021}\x1b(B", expectation{titles: "一 丁一"}},
		{"subscripts", "", ' ', "H\x1bb2\x1bsO", expectation{titles: "H₂O"}},
		{"references", "", ' ', "&#x2019;&#x1F4D6;&#x0;&#xD800;&#xZ;", expectation{titles: "’📖\ufffd&#xZ;"}},
		{"braced characters", "", 'a', "{u12E8}{u0024}", expectation{titles: "የ{u0024}"}},
		{"unfinished escape", "", ' ', "\x1b(NmIR\x1b(", expectation{titles: "Мир", notice: "not valid MARC-8"}},
		{"unfinished East Asian code", "", ' ', "\x1b$1!0!!0\x1b(Bx", expectation{titles: "一\ufffdx", notice: "not valid MARC-8"}},
		{"decomposed UTF-8", "", 'a', "e\u0301", expectation{titles: "é"}},
		{"mark after the subfield code", "", 'a', "\u0301e", expectation{titles: "\u0301e"}},
		{"UTF-8 called MARC-8", "", ' ', "Łódź", expectation{titles: "Łódź", notice: "read as UTF-8"}},
		{"MARC-8 called UTF-8", "", 'a', "caf\xe2e", expectation{titles: "café", notice: "read as MARC-8"}},
		{"escapes called UTF-8", "", 'a', "\x1b(NmIR\x1b(B", expectation{titles: "Мир", notice: "read as MARC-8"}},
		{"damaged UTF-8", "", 'a', "Łódź \xc3(", expectation{titles: "Łódź \ufffd(", notice: "not valid UTF-8"}},
		{"French in Latin-1", "", ' ', "\xc9conomie du caf\xe9", expectation{titles: "Économie du café", notice: "Windows-1252"}},
		{"German in Latin-1", "", ' ', "M\xfcller", expectation{titles: "Müller", notice: "Windows-1252"}},
		{"Spanish in Latin-1", "", 'a', "Garc\xeda M\xe1rquez", expectation{titles: "García Márquez", notice: "Windows-1252"}},
		{"Windows-1251 unasked", "", ' ', "\xc2\xee\xe9\xed\xe0 \xe8 \xec\xe8\xf0", expectation{titles: "Война и мир", notice: "--encoding"}},
		{"code page named", "ISO-8859-2", ' ', "\xa3\xf3d\xbc", expectation{titles: "Łódź"}},
		{"DOS code page named", "cp850", ' ', "caf\x82", expectation{titles: "café"}},
		{"double-byte code page named", "gbk", ' ', "\xd6\xd0\xce\xc4", expectation{titles: "中文"}},
		{"UTF-8 despite the name", "windows-1251", 'a', "Мир", expectation{titles: "Мир"}},
		{"MARC-8 named", "marc-8", ' ', "caf\xe9 ", expectation{titles: "caf \u030c"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			encoding, err := marc.ParseEncoding(c.given)
			check(t, err)
			read(titled(c.flag, c.bytes), marc.Options{Encoding: encoding}).expect(t, c.want)
		})
	}
	if _, err := marc.ParseEncoding("klingon"); err == nil {
		t.Error("an unknown encoding was accepted")
	}
}

func TestEarlierRecordsSettleADoubtfulEncoding(t *testing.T) {
	doubtful := titled(' ', "Am\xe9lie")
	read(titled(' ', "\xc9t\xe9")+doubtful, marc.Options{}).expect(t, expectation{titles: "Été|Amélie", notice: "Windows-1252"})
	read(titled(' ', "\xe2Et\xe2e")+doubtful, marc.Options{}).expect(t, expectation{titles: "Été|Amľie"})
}

func TestCharacterSetAcrossSubfields(t *testing.T) {
	for field, want := range map[string]string{
		"\x1fa\x1b(NmIR\x1fbmIR\x1b(B": "Мир",
		"\x1fa\x1b(NmIR\x1fb1999 ed.":  "1999 ed.",
	} {
		if got := read(iso(' ', "24510"+field), marc.Options{}).records[0].First("245").Get('b'); got != want {
			t.Errorf("$b of %q = %q, want %q", field, got, want)
		}
	}
}
