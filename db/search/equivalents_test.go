package search_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/ranking/query"
)

var equivalentRecords = map[string]string{
	"records.csv": `id,title,author,language,call_number
seven,Seven Pillars,,
7,7 Pillars,,
1984,Nineteen Eighty-Four,,
101,The Hundred and One Dalmatians,,
100,100 Years of Solitude,,
20000,Twenty Thousand Leagues,,
21st,Lessons for the 21st Century,,
ww1,World War I,,
robot,"I, Robot",,
viii,Henry VIII,,
trois,Les trois mousquetaires,,fre
saint,Saint Joan,,
street,Sesame Street,,
colours,True Colours,,
grey,Grey Herons,,
storey,The Seven Storey Mountain,,
flat,Sonata in B-flat Major,,
sharp,Waltz in C♯ Minor,,
home,A Flat in Town,,
muller,Atemschaukel,"Müller, Herta",ger
mueller,Alive Together,"Mueller, Lisel",
poet,The Poet,,
journaux,Les journaux intimes,,fre
garde,Garde à vue,,fre
hauser,Häuser und Gärten,,ger
lapices,Lápices de colores,,spa
animais,Animais selvagens,,por
gatti,I gatti neri,,ita
voina,Война и мир,,rus
sanguo,三國演義,,chi
sonyeon,소년이 온다,,kor
bada,바다 이야기,,kor
kitab,الكتاب الأحمر,,ara
tanakh,תנ״ך לילדים,,heb
`,
	"more.mrk": `=LDR  00000nam a2200000 i 4500
=001  numbers
=010  \\$asn 85001234 
=035  \\$a(OCoLC)ocm00012345
=040  \\$bfre
=082  00$a641.5945
=245  10$aNumbered
=650  \6$aChevaux

=LDR  00000nam a2200000 i 4500
=001  shelved
=035  \\$a(OCoLC)987654321
=099  \\$a641.3 SMITH v.5
=245  10$aShelved
`,
}

func TestEquivalents(t *testing.T) {
	t.Parallel()
	l := newLibrary(t, equivalentRecords)
	for class, cases := range map[query.Class]map[string]string{
		query.Keyword: {
			"seven pillars": "seven 7", "7 pillars": "7 seven", `"7 pillars"`: "7", "pillars -7": "",
			"1984": "1984", "101 dalmatians": "101", "one hundred years of solitude": "100", "20,000 leagues": "20000",
			"twenty first century": "21st", "world war 1": "ww1", "world war one": "ww1", "1 robot": "", "henry 8th": "viii",
			"3 mousquetaires": "trois", "three mousquetaires": "",
			"st joan": "saint", "sesame st": "street", "sesame saint": "",
			"true color": "colours", "gray herons": "grey", "story mountain": "",
			"sonata b♭": "flat", "sonata in b flat": "flat", "waltz c sharp": "sharp", "flat in town": "home",
			"pöt": "poet", "pot": "",

			"journal intime": "journaux", "haus garten": "hauser", "lápiz": "lapices", "animal selvagem": "animais", "gatto nero": "gatti",
			"войны": "voina", "cheval": "numbers", "gardes": "garde",
			"三国演义": "sanguo", "소년": "sonyeon", "소년이온다": "sonyeon", "바다의 이야기": "bada",
			"كتاب احمر": "kitab", "والكتاب": "kitab", `תנ"ך`: "tanakh", "תנך": "tanakh",
			"oclc 12345": "numbers",
		},
		query.Title:  {"gardening": ""},
		query.Author: {"müller": "muller mueller", "mueller": "mueller muller", "muller": "muller"},
		query.Identifier: {
			"12345": "numbers", "(OCoLC)12345": "numbers", "ocn987654321": "shelved", "85-1234": "numbers", "sn85-1234": "numbers", "sn85001234": "numbers",
		},
		query.CallNumber: {"641.5": "numbers", "641.59*": "numbers", "641.6": "", "641.3 smi": "shelved"},
	} {
		for text, want := range cases {
			l.expect(catalog.Search{Text: text, Class: class}, want)
		}
	}
}
