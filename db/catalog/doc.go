// Package catalog holds the plain types that pass between storage, jobs, handlers
// and views. It does no I/O.
//
// A file's name begins with its subject.
//
//	error     [Error] and its [Kind], which decides the HTTP status
//	audit     [AuditEntry]
//	library   [Library], [Tree], [LocationGroup]
//	record    [Record] and its [Description]
//	item      [Item], [Holdings], [Status]
//	user      [User], [Role]
//	settings  [Flags], [Appearance]
//	list      [List], [ListEntry]
//	badge     [Badge], [BadgeRun], [Earned]
//	search    [Search], [Results], [Facets], [Reading]
//	import    [Import], [ImportReport], [Mapping]
//	online    [Batch], [OnlineCount], [Interest]
//	lab       [LabRun], [LabReport], [Check]
package catalog
