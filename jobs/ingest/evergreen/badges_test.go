package evergreen_test

import (
	"testing"

	"laurel/db/catalog"
	"laurel/jobs/ingest/ingesttest"
)

func TestBadgesCarryOverOrAreReported(t *testing.T) {
	p := smallPair(t)
	p.change(`
		INSERT INTO rating.badge (id, name, popularity_parameter, horizon_age, importance_age, importance_interval, importance_scale) VALUES
			(2, 'Scaled', 2, '1 year 6 months', '6 months', '1 month', 2), (3, 'Unscaled', 2, '1 year', '1 day', '1 day', NULL);
		INSERT INTO rating.badge (id, name, popularity_parameter, attr_filter) VALUES
			(4, 'Filtered', 15, '{"1": {"_not": {"_attr": "item_lang", "_val": "fre"}}, "0": [{"_attr": "icon_format", "_val": "blu-ray"}, {"_attr": "lit_form", "_val": 1}]}'),
			(5, 'Local attribute', 15, '{"_attr": "mood", "_val": "x"}'), (6, 'Local format', 15, '{"_attr": "search_format", "_val": "seeds"}'),
			(7, 'Garbled', 15, '[{'), (8, 'Local parameter', 1001, NULL), (9, 'No horizon', 4, NULL);
		INSERT INTO rating.badge (id, name, popularity_parameter, fixed_rating, circ_mod_filter, src_filter) VALUES
			(10, 'Zero', 15, 0, NULL, NULL), (11, 'Online', 12, 5, 'book', 1);
		INSERT INTO asset.copy_location VALUES (3, 'Teen')`)
	p.expectNotices(p.sync(), `"Local attribute" of CONS cannot carry over: its filter tests mood`, `search_format for "seeds"`,
		`"Garbled" of CONS cannot`, "number 1001", "age_horizon", "fixed rating is 0", `"Online" of CONS: its item filters`, `the group "Young" also`)
	p.expect(`SELECT name, definition->>'importance_scale', definition->>'source_filter' AS source FROM badges`,
		"(Borrowed,,)", "(Filtered,,)", "(Online,,Vendor)", "(Scaled,10,)", "(Unscaled,1,)", "(Zero,,)")
	p.expect(`SELECT definition->>'fixed_rating' FROM badges WHERE name = 'Zero'`, "(-1)")
	p.expect(`SELECT name FROM badges WHERE definition->'attribute_filter' = '{"all": [
		{"any": [{"attr": "format", "value": "bluray"}, {"attr": "lit_form", "value": "1"}]},
		{"not": {"attr": "language", "value": "fre"}}]}'`, "(Filtered)")
}

func TestFormatsMeanWhatTheyDoInEvergreen(t *testing.T) {
	p := smallPair(t)
	p.change(`INSERT INTO rating.badge (id, name, popularity_parameter, attr_filter) VALUES (2, 'Formats', 15, '[
		{"_attr": "search_format", "_val": "book"}, {"_attr": "icon_format", "_val": "book"},
		{"_attr": "icon_format", "_val": "serial"}, {"_attr": "icon_format", "_val": "cdaudiobook"}]')`)
	p.sync()
	p.expect(`SELECT name FROM badges WHERE definition->'attribute_filter' = '{"any": [
		{"any": [{"attr": "format", "value": "book"}, {"attr": "format", "value": "large_print"}]}, {"attr": "format", "value": "book"},
		{"any": [{"attr": "bib_level", "value": "b"}, {"attr": "bib_level", "value": "s"}]},
		{"all": [{"attr": "item_type", "value": "i"}, {"attr": "sr_format", "value": "f"}]}]}'`, "(Formats)")
}

func TestLaurelsOwnBadgesAndFlagsStay(t *testing.T) {
	p := smallPair(t)
	ingesttest.Files(t, p.Store, map[string]string{
		"libraries.csv": "code,parent\nCONS,\nEAST,CONS\n",
		"badges.json":   `[{"name": "borrowed", "scope": "EAST", "parameter": "copy_count"}]`,
	})
	check(t, p.Store.SetFlag(t.Context(), catalog.FlagMPIM, "1.2"))
	p.change(`UPDATE config.global_flag SET value = 'titlesort.descending' WHERE name = 'opac.default_sort'`)
	p.expectNotices(p.sync(), "in Laurel already", "mpim was set in Laurel", "default_sort cannot carry over")

	p.change(`UPDATE config.global_flag SET value = 'popularity'; INSERT INTO rating.badge VALUES (2, 'Later', 15)`)
	p.sync()
	p.expect(`SELECT name, definition->>'parameter' FROM badges`, "(borrowed,copy_count)")
	p.expect(`SELECT name, value FROM settings WHERE name IN ('default_sort', 'mpim')`, "(mpim,1.2)")
}

func TestStarterBadgesStandInForNone(t *testing.T) {
	p := smallPair(t)
	p.change(`UPDATE rating.badge SET fixed_rating = 6`)
	p.expectNotices(p.sync(), "starter badges installed")
}
