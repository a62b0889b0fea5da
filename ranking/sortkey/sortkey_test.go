package sortkey_test

import (
	"strings"
	"testing"

	"laurel/ranking/sortkey"
)

// checkOrder takes values split by " < " and " = ".
func checkOrder(t *testing.T, key func(string) string, order string) {
	t.Helper()
	previous := ""
	for group := range strings.SplitSeq(order, " < ") {
		values := strings.Split(group, " = ")
		if key(previous) >= key(values[0]) {
			t.Errorf("%q (%q) does not come before %q (%q)", previous, key(previous), values[0], key(values[0]))
		}
		for _, value := range values[1:] {
			if key(value) != key(values[0]) {
				t.Errorf("%q (%q) differs from %q (%q)", value, key(value), values[0], key(values[0]))
			}
		}
		previous = values[0]
	}
}

func TestShelfOrder(t *testing.T) {
	for _, order := range []string{
		"Q300 < QA9 < QA76 < QA76 .A1 = qa 76 a1 = QA76.A1 < QA76.5 .B3 < QA76.54 < QA76.6 < QA76.73.C15 < QA76.73.C153 < QA76.73.C2 < QA495 < QB1",
		"PS3545 .H16 1920 < PS3545 .H16 A6 1911 < PS3545 .H16 A6 1990 < PS3545 .H16 A6 1990b < PS3545 .H165 < PS3545 .H2",
		"E99 .C5 v.2 < E99 .C5 v.10 = E99 .C5 V. 10 < E99 .C5 vol2 < E99 .C5 vol10",
		"005.1 < 020 < 92 LIN < 641 ZED < 641.5 < 641.5 A25 < 641.5 A3 < 641.5 CHI < 641.502 < 641.59 < 641.5944 < 641.6 < 700",
		"FIC ADA < FIC ADAMS < FIC KIN 2 < FIC KIN 10 < J 92 < J 599.75 < J 599.8 < J FIC < REF 030",
		"823.8 < 823/.914 = 823.914 = 823'.9'14 = 823.9/14 < 823.92 < FIC ELA < FIC ÉLU = FIC ELU < FIC OAT < FIC O'BRIEN < FIC OKR",
		"A 13.2:T 73/4 < A 13.2:T 73/10 < A 13.2/2:A < A 13.2/2-3:A < A 13.10:9 < A 13.10:80 < A 101.2:B",
	} {
		checkOrder(t, sortkey.CallNumber, order)
	}
}

func TestVolumeOrder(t *testing.T) {
	checkOrder(t, sortkey.Volume, "0 < 1 = book one = v. I = Book the first < 1-3 < #2 = 02. = 2nd = 2. Bd. < 2.5 < bk. 3 < V = v. 5 = vol. V < IX < tome 10 < XLII = 42 < 100")
	checkOrder(t, sortkey.Volume, "no. 99-4 < no. 99-21 < 100-1 < GAO-21-9 < GAO-21-108")
}

func TestVolumeNumber(t *testing.T) {
	for volume, want := range map[string]string{
		"bk. III": "3", "#03": "3", "[no. 7]": "7", "2.5": "2.5", "Book Twelve": "12", "0": "0", "1-3": "", "GAO-21-108": "", "prequel": "", "": "",
	} {
		if got := sortkey.VolumeNumber(volume); got != want {
			t.Errorf("%q: got %q, want %q", volume, got, want)
		}
	}
}

func TestHeadingOrder(t *testing.T) {
	checkOrder(t, sortkey.Title, "2 cities < 10 things < 1984 < 20,000 leagues = 20000 Leagues < Émile = emile < New York < Newark < "+
		"Oak < O'Keeffe = OKeeffe < Zoo < Ωδή < Война < חיים < 红楼梦")
	checkOrder(t, sortkey.Subject, "Cats < Cats — Fiction = cats--fiction < Cats — History < Cats — History — 20th century < Cats in art < Catskills")
	checkOrder(t, sortkey.Name, "Le Guin, Ursula < Lee, Harper < Oates, Joyce < O'Brien, Tim = O Brien, Tim < Ødegaard, Knut < Okri, Ben < "+
		"Smith, Adam < Smith Company < Smith, John = SMITH, JOHN. < Smithers, Al")
	checkOrder(t, sortkey.Series, "A B C mysteries < Discworld < The Discworld < Discworld companions < Les Rougon-Macquart < Theatre notes")
}

func TestWithoutArticle(t *testing.T) {
	for _, c := range []struct {
		title          string
		skip           int
		language, want string
	}{
		{"The secret garden", 0, "eng", "secret garden"},
		{`"The Times" atlas`, 0, "", `Times" atlas`},
		{"L'étranger", 0, "fre", "étranger"},
		{"Die Zauberflöte", 0, "ger", "Zauberflöte"},
		{"Der Schwanendreher", 0, "zxx", "Schwanendreher"},
		{"Die hard", 0, "eng", "Die hard"},
		{"A is for alibi", 0, "eng", "A is for alibi"},
		{"À la recherche", 0, "fre", "À la recherche"},
		{"An die Musik", 0, "ger", "An die Musik"},
		{"al-Ayyām", 3, "ara", "Ayyām"},
		{"Het diner", 4, "dut", "diner"},
		{"The", 0, "eng", "The"},
		{"The ...", 4, "eng", "The ..."},
		{"Emma", 9, "eng", "Emma"},
	} {
		if got := sortkey.WithoutArticle(c.title, c.skip, c.language); got != c.want {
			t.Errorf("%q files as %q, want %q", c.title, got, c.want)
		}
	}
}
