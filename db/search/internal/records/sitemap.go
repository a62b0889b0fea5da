package records

import "context"

// sitemapSpan is how many record ids one part of the sitemap covers. The protocol allows 50,000 addresses.
const sitemapSpan = 20_000

// SitemapParts lists the parts of the sitemap that have a record which patrons can find.
func (r Reader) SitemapParts(ctx context.Context) (parts []int, err error) {
	err = r.Tx.SelectContext(ctx, &parts, `
		SELECT part FROM generate_series(0, (SELECT max(record_id) FROM search_documents) / $1::integer) part,
		LATERAL (SELECT FROM search_documents WHERE record_id >= part * $1 AND record_id < (part + 1) * $1 LIMIT 1) found
		ORDER BY part`, sitemapSpan)
	return parts, err
}

// SitemapPart lists the codes of the records in one part of the sitemap.
func (r Reader) SitemapPart(ctx context.Context, part int) (codes []string, err error) {
	err = r.Tx.SelectContext(ctx, &codes, `
		SELECT code FROM search_documents WHERE record_id >= $1::bigint AND record_id < $2::bigint ORDER BY record_id`,
		part*sitemapSpan, (part+1)*sitemapSpan)
	return codes, err
}
