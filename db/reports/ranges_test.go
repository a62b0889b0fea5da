package reports

import (
	"strings"
	"testing"
)

func TestRangeOf(t *testing.T) {
	t.Parallel()
	for want, callNumbers := range map[string][]string{
		"000–099":            {"030 WOR", "R030 WOR", "REF 005.133 K39"},
		"300–399":            {"E 398.2 GRI", "E398.2 GRI", "398.2/0943"},
		"500–599":            {"599.7", "J 599.7 SMI", "j599.7 S53", "J 599.7 S53", "YA 510 A12 2004", "[599.7]"},
		"700–799":            {"DVD 791.43 CAS", "CD 781.66 BEA", "780 B35", "AV 791"},
		"E History":          {"E185.97.K5 A3", "E 185.97 .K5", "E 184 .A1 T35", "E99.C5"},
		"K Law":              {"KF4550 .T7", "KJE947 .C73"},
		"M Music":            {"ML 2533 B34 C1", "MT 130 B34", "M1001 .B4 no.5"},
		"P Language":         {"PR6005.O43 H4 1990", "PZ7.R79835", "PS3545"},
		"Q Science":          {"QA76.73.G63 D66", "REF QA76.73", "QK9", "Q 175 .K95"},
		"US government":      {"A 13.2:T 73/4", "Y 4.G 74/7:C 76", "HE 20.3152:C 16"},
		"FIC":                {"FIC SMI", "Fic Smith", "FIC S642", "FIC SMITH v.2", "FIC SMITH 2004", "FIC SMI v. 100"},
		"B":                  {"B LINCOLN"},
		"DVD":                {"DVD 1234", "DVD CASABLANCA"},
		"CD":                 {"CD 1234"},
		"РОМ":                {"ром Тол"},
		"Other call numbers": {"92 LINCOLN", "2004-17"},
		"No call number":     {"", " - "},
	} {
		for _, callNumber := range callNumbers {
			if got := rangeOf(callNumber); !strings.HasPrefix(got.label+" ", want+" ") || (got.scheme == local) == strings.ContainsAny(want, " –") {
				t.Errorf("%q is in %q, want %q", callNumber, got.label, want)
			}
		}
	}
}
