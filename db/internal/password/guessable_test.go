package password

import "testing"

func TestGuessable(t *testing.T) {
	for _, weak := range []string{
		"password", "PASSWORD", "Password1!", "P@ssw0rd", "password password ", "12345678", "19/04/1987", "qwertyuiop", "poiuytrewq", "aaaaaaaa",
		"abcabcabc", "abcd1234", "1q2w3e4r", "iloveyou", "Summer2026!", "Library123", "l1brary!", "2026laurel", "Contraseña1", "motdepasse",
		"adminadmin", "librarystaff", "noorhaddad", "NoorHaddad2026", "noorhaddad-library", "Elizabeth", "hunter2hunter2", "        ", "123456789012345678",
	} {
		if !Guessable(weak, "noorhaddad") {
			t.Errorf("%q is accepted", weak)
		}
	}
	for _, strong := range []string{
		"shelve the quartos", "correct horse battery", "café au lait", "kT9#vq2Lx", "wxk4-7hqa-2mzr-d6ps", "my library has a green door",
		"8302957164029385", "otter-58203917", "图书馆的绿色大门很高",
	} {
		if Guessable(strong, "noorhaddad") {
			t.Errorf("%q is refused", strong)
		}
	}
}
