package ui

import "testing"

func TestEveryAccentCanBeRead(t *testing.T) {
	lightPaper, darkPaper := Colour{0xfa, 0xf8, 0xf3}, Colour{0x13, 0x17, 0x15}
	const levels = 16
	for i := range levels * levels * levels {
		chosen := Colour{uint8(i % levels * 17), uint8(i / levels % levels * 17), uint8(i / levels / levels * 17)}
		a, ok := NewAccent(chosen.String())
		if !ok {
			t.Fatalf("%s was refused", chosen)
		}
		for _, pair := range [][2]Colour{
			{a.Light, white}, {a.Light, lightPaper}, {a.Light, lightSunken}, {a.Light, a.LightSoft},
			{a.Dark, darkPaper}, {a.Dark, darkSurface}, {a.Dark, darkSunken}, {a.Dark, a.DarkSoft},
			{{0x59, 0x62, 0x5d}, a.LightSoft}, {{0xa6, 0xaf, 0xa9}, a.DarkSoft}, // --muted
		} {
			if contrast := pair[0].contrast(pair[1]); contrast < 4.5 {
				t.Fatalf("%s: %s on %s has a contrast of %.2f", chosen, pair[0], pair[1], contrast)
			}
		}
	}
}

func TestAReadableAccentIsKept(t *testing.T) {
	if a, _ := NewAccent(StandardAccent); a.Light.String() != StandardAccent {
		t.Errorf("became %s", a.Light)
	}
	if got := white.contrast(Colour{0x76, 0x76, 0x76}); got < 4.54 || got > 4.55 {
		t.Errorf("#767676 on white has a contrast of 4.54, not %f", got)
	}
	for _, text := range []string{"", "123456", "#123", "#12345g", "#+12345"} {
		if _, ok := NewAccent(text); ok {
			t.Errorf("%q was taken for a colour", text)
		}
	}
}
