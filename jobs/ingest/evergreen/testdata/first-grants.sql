CREATE ROLE laurel_sync LOGIN;
GRANT USAGE ON SCHEMA action, actor, asset, biblio, config, rating, reporter TO laurel_sync;
GRANT SELECT (id, parent_ou, shortname, name, opac_visible) ON actor.org_unit TO laurel_sync;
GRANT SELECT (id, source, create_date, active, deleted, merged_to, marc) ON biblio.record_entry TO laurel_sync;
GRANT SELECT (id, record, owning_lib, prefix, label, suffix, deleted) ON asset.call_number TO laurel_sync;
GRANT SELECT (id, label) ON asset.call_number_prefix, asset.call_number_suffix TO laurel_sync;
GRANT SELECT (id, call_number, circ_lib, barcode, location, circ_modifier, status, holdable, opac_visible, active_date, deleted)
    ON asset.copy TO laurel_sync;
GRANT SELECT (id, name, holdable, opac_visible, deleted) ON asset.copy_location TO laurel_sync;
GRANT SELECT (id, name, owner) ON asset.copy_location_group TO laurel_sync;
GRANT SELECT (id, location, lgroup) ON asset.copy_location_group_map TO laurel_sync;
GRANT SELECT (id, target_copy, circ_lib, xact_start, checkin_time, stop_fines,
              desk_renewal, phone_renewal, opac_renewal, auto_renewal, parent_circ)
    ON action.all_circulation_slim TO laurel_sync;
GRANT SELECT (id, hold_type, target, current_copy, pickup_lib, request_time, fulfillment_time, cancel_time)
    ON action.all_hold_request TO laurel_sync;
GRANT SELECT (id, bib_record) ON reporter.hold_request_record TO laurel_sync;
GRANT SELECT (id, item, org_unit, use_time) ON action.in_house_use TO laurel_sync;
GRANT SELECT (id, source) ON config.bib_source TO laurel_sync;
GRANT SELECT (id, name, holdable, opac_visible, is_available) ON config.copy_status TO laurel_sync;
GRANT SELECT (name, value, enabled) ON config.global_flag TO laurel_sync;
GRANT SELECT ON rating.badge TO laurel_sync;
