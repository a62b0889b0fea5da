package ui

// htmxConfig keeps htmx within the content security policy. A form that comes
// back with problems has status 422, and is swapped in like a success.
const htmxConfig = `{"allowEval":false,"allowScriptTags":false,"includeIndicatorStyles":false,` +
	`"historyCacheSize":0,"refreshOnHistoryMiss":true,"historyRestoreAsHxRequest":false,"attributesToSettle":["class"],` +
	`"responseHandling":[{"code":"204","swap":false},{"code":"[23]..|422","swap":true},{"code":"...","swap":false,"error":true}]}`
