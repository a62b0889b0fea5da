-- A small invented consortium, in the columns of Evergreen that a sync reads, and a few that it must not.
CREATE SCHEMA action; CREATE SCHEMA actor; CREATE SCHEMA asset; CREATE SCHEMA biblio;
CREATE SCHEMA config; CREATE SCHEMA rating; CREATE SCHEMA reporter; CREATE SCHEMA serial;

CREATE TABLE actor.org_unit (id int, parent_ou int, shortname text, name text, opac_visible bool DEFAULT true);
INSERT INTO actor.org_unit VALUES (1, NULL, 'CONS', 'Consortium'), (2, 1, 'SYS', 'System'), (3, 2, 'EAST', 'East'), (4, 1, 'WEST', 'West');

CREATE TABLE config.bib_source (id int, source text, transcendant bool DEFAULT false);
INSERT INTO config.bib_source VALUES (1, 'Vendor');

CREATE TABLE config.global_flag (name text, value text, enabled bool);
INSERT INTO config.global_flag VALUES
    ('opac.default_sort', 'pubdate.descending', true), ('search.max_popularity_importance_multiplier', '1.4', true);

CREATE TABLE config.copy_status (id int, name text, holdable bool, opac_visible bool, is_available bool);
INSERT INTO config.copy_status VALUES (0, 'Disponible', true, true, true), (1, 'Prêté', true, true, false), (3, 'Perdu', false, false, false);

CREATE FUNCTION marc(title text, more text DEFAULT '') RETURNS text RETURN
    '<record><leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0"><subfield code="a">'
    || title || '</subfield></datafield>' || more || '</record>';
CREATE FUNCTION link(owner text) RETURNS text RETURN
    '<datafield tag="856" ind1="4" ind2="0"><subfield code="u">https://example.org/</subfield><subfield code="9">' || owner || '</subfield></datafield>';

CREATE TABLE biblio.record_entry (
    id bigint, marc text, source int, create_date timestamptz DEFAULT '2020-01-02 03:04:05Z',
    active bool DEFAULT true, deleted bool DEFAULT false, merged_to bigint, editor int);
INSERT INTO biblio.record_entry VALUES
    (-1, '<record/>', NULL), (1, marc('Emma'), NULL), (2, marc('Dune'), NULL), (5000, marc('Walden', link('EAST') || link('NORTH')), 1);

CREATE TABLE asset.call_number_prefix (id int, label text);
CREATE TABLE asset.call_number_suffix (id int, label text);
INSERT INTO asset.call_number_prefix VALUES (-1, ''), (1, 'REF');
INSERT INTO asset.call_number_suffix VALUES (-1, '');
CREATE TABLE asset.call_number (id bigint, record bigint, owning_lib int, label text, prefix int DEFAULT -1, suffix int DEFAULT -1, deleted bool DEFAULT false);
INSERT INTO asset.call_number VALUES (-1, -1, 1, 'UNCATALOGED', -1), (10, 1, 3, 'AUS', 1), (20, 2, 4, 'HER', -1), (50, 5000, 3, '##URI##', -1);
CREATE TABLE asset.uri (id int, href text, label text, use_restriction text, active bool DEFAULT true);
INSERT INTO asset.uri VALUES (1, 'https://example.org/', 'Read it');
CREATE TABLE asset.uri_call_number_map (uri int, call_number bigint);
INSERT INTO asset.uri_call_number_map VALUES (1, 50);

CREATE TABLE biblio.peer_bib_copy_map (peer_record bigint, target_copy bigint);
CREATE TABLE biblio.monograph_part (id int, label text, deleted bool DEFAULT false);
CREATE TABLE asset.copy_part_map (target_copy bigint, part int);
CREATE TABLE serial.unit (id bigint, summary_contents text);

CREATE TABLE asset.copy_location (id int, name text, holdable bool DEFAULT true, opac_visible bool DEFAULT true, deleted bool DEFAULT false);
INSERT INTO asset.copy_location VALUES (1, 'Stacks'), (2, 'Teen');
CREATE TABLE asset.copy_location_group (id int, name text, owner int);
INSERT INTO asset.copy_location_group VALUES (1, 'Young', 1), (2, 'Main', 1);
CREATE TABLE asset.copy_location_group_map (id int, location int, lgroup int);
INSERT INTO asset.copy_location_group_map VALUES (1, 2, 1), (2, 1, 2);

CREATE TABLE asset.copy (
    id bigint, barcode text, call_number bigint, circ_lib int, location int DEFAULT 1, status int DEFAULT 0, circ_modifier text,
    holdable bool DEFAULT true, opac_visible bool DEFAULT true, active_date timestamptz, deleted bool DEFAULT false, status_changed_time timestamptz);
INSERT INTO asset.copy VALUES (100, 'E1', 10, 3, 1, 0), (101, 'E2', 10, 4, 2, 1), (200, 'D1', 20, 4, 1, 0), (900, 'PRECAT', -1, 3, 1, 1);

CREATE TABLE action.all_circulation_slim (
    id bigint, target_copy bigint, circ_lib int, xact_start timestamptz, checkin_time timestamptz, stop_fines text,
    desk_renewal bool DEFAULT false, phone_renewal bool DEFAULT false, opac_renewal bool DEFAULT false, auto_renewal bool,
    parent_circ bigint, usr int DEFAULT 7, usr_post_code text, due_date timestamptz);
INSERT INTO action.all_circulation_slim VALUES
    (1, 100, 3, '2024-01-01Z', '2024-01-10Z'), (2, 101, 4, '2024-02-01Z', NULL), (3000, 200, 4, '2024-03-01Z', '2024-03-05Z'), (4, 900, 3, '2024-03-01Z', NULL);

CREATE TABLE action.all_hold_request (
    id int, hold_type text, target bigint, current_copy bigint, pickup_lib int DEFAULT 3,
    request_time timestamptz DEFAULT '2024-01-01Z', fulfillment_time timestamptz, cancel_time timestamptz, frozen bool, usr_post_code text);
INSERT INTO action.all_hold_request VALUES (1, 'T', 1, NULL), (2, 'V', 20, NULL), (3, 'C', 101, NULL), (4, 'M', 77, NULL), (5, 'P', 88, 200);
CREATE TABLE reporter.hold_request_record (id int, bib_record bigint);
INSERT INTO reporter.hold_request_record VALUES (1, 1), (4, 5000);

CREATE TABLE action.in_house_use (id int, item bigint, org_unit int, use_time timestamptz, staff int);
INSERT INTO action.in_house_use VALUES (1, 200, 4, '2024-04-01Z');

CREATE TABLE rating.badge (
    id int, name text, popularity_parameter int, scope int DEFAULT 1, description text, weight int DEFAULT 1,
    horizon_age interval, importance_age interval, importance_interval interval DEFAULT '1 day', importance_scale numeric,
    recalc_interval interval DEFAULT '1 month', attr_filter text, src_filter int, circ_mod_filter text, loc_grp_filter int,
    fixed_rating int, percentile numeric, discard int DEFAULT 0);
INSERT INTO rating.badge (id, name, popularity_parameter, scope, horizon_age, loc_grp_filter) VALUES (1, 'Borrowed', 4, 3, '100 years', 1);
