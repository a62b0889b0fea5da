package db

import (
	"context"

	"github.com/lib/pq"

	"laurel/db/catalog"
	"laurel/db/internal/bind"
)

// batchPicked is a condition on the batch b.
func batchPicked(args *bind.Args, tree catalog.Tree, query catalog.InterestQuery) string {
	condition := "b.library_id = ANY(" + bind.IDs(args, tree.Within(query.Library)) + ")"
	if query.From != "" {
		condition += " AND b.month >= " + args.Text(string(query.From)+"-01") + "::date"
	}
	if query.To != "" {
		condition += " AND b.month <= " + args.Text(string(query.To)+"-01") + "::date"
	}
	if query.Platform != "" {
		condition += " AND lower(b.platform) = lower(" + args.Text(query.Platform) + ")"
	}
	return condition
}

// interestSeen is a FROM and WHERE clause for the interest i, of batches b, that
// a query picks. Each library's own use is counted under its own profile; the
// filter is that of the library that is looking.
func interestSeen(args *bind.Args, tree catalog.Tree, choices catalog.OnlineChoiceSet, query catalog.InterestQuery) string {
	profiles := make([]string, 0, len(tree))
	libraries := tree.Within(query.Library)
	for _, id := range libraries {
		profiles = append(profiles, string(choices.InForce(tree, id).Profile))
	}
	clause := ` FROM interest i JOIN online_batches b ON b.id = i.batch_id WHERE ` + batchPicked(args, tree, query) + `
		AND (i.profile IS NULL OR i.profile = (` + args.Texts(profiles) + `)[array_position(` + bind.IDs(args, libraries) + `, b.library_id)])`
	filter := choices.InForce(tree, query.Library)
	if filter.AccessType != catalog.AccessAll {
		clause += " AND i.access_type = " + args.Text(string(filter.AccessType))
	}
	if filter.AccessMethod != catalog.AccessAll {
		clause += " AND i.access_method = " + args.Text(string(filter.AccessMethod))
	}
	if len(query.Kinds) > 0 {
		kinds := make([]string, len(query.Kinds))
		for n, kind := range query.Kinds {
			kinds[n] = string(kind)
		}
		clause += " AND i.kind = ANY(" + args.Texts(kinds) + ")"
	}
	return clause
}

func (s onlineStore) interestSeen(ctx context.Context, args *bind.Args, query catalog.InterestQuery) (string, error) {
	tree, err := ReadLibraries(ctx, s.pool)
	if err != nil {
		return "", err
	}
	choices, err := s.OnlineChoices(ctx)
	return interestSeen(args, tree, choices, query), err
}

// OnlineCoverage lists the months, in order, and the platforms for which a
// library or one below it has a batch.
func (s onlineStore) OnlineCoverage(ctx context.Context, library catalog.LibraryID) (months []catalog.Month, platforms []string, err error) {
	tree, err := ReadLibraries(ctx, s.pool)
	if err != nil {
		return nil, nil, err
	}
	const batches = ` FROM online_batches WHERE library_id = ANY($1::integer[])`
	within := bind.Array(tree.Within(library))
	if err := s.pool.SelectContext(ctx, &months, `SELECT DISTINCT to_char(month, 'YYYY-MM')`+batches+` ORDER BY 1`, within); err != nil {
		return nil, nil, err
	}
	err = s.pool.SelectContext(ctx, &platforms, `SELECT min(platform)`+batches+` GROUP BY lower(platform) ORDER BY lower(platform)`, within)
	return months, platforms, err
}

// InterestSums adds up interest by month, platform and kind.
func (s onlineStore) InterestSums(ctx context.Context, query catalog.InterestQuery) ([]catalog.InterestSum, error) {
	var args bind.Args
	seen, err := s.interestSeen(ctx, &args, query)
	if err != nil {
		return nil, err
	}
	var sums []catalog.InterestSum
	err = s.pool.SelectContext(ctx, &sums, `
		SELECT to_char(month, 'YYYY-MM') AS month, min(min(platform)) OVER (PARTITION BY lower(platform)) AS platform, kind, sum(count) AS count
		FROM (SELECT b.month, b.platform, i.kind, sum(i.count) AS count`+seen+` GROUP BY b.id, i.kind) s
		GROUP BY s.month, lower(platform), kind ORDER BY 1, 2, 3`, args.Values()...)
	return sums, err
}

// matchedRecords is an array of the ids of the records that the title t matches.
const matchedRecords = `ARRAY(
	SELECT DISTINCT r.code FROM record_identifiers m JOIN records r ON r.id = m.record_id WHERE m.identifier = ANY(t.identifiers) ORDER BY 1)`

// TitlesByInterest lists titles, or only those that match no record, from the most used down.
func (s onlineStore) TitlesByInterest(ctx context.Context, query catalog.InterestQuery, unmatched bool, offset, limit int) ([]catalog.TitleInterest, error) {
	var args bind.Args
	seen, err := s.interestSeen(ctx, &args, query)
	if err != nil {
		return nil, err
	}
	wanted := "true"
	if unmatched {
		wanted = "NOT EXISTS (SELECT FROM online_matches m WHERE m.title_id = t.id)"
	}
	statement := `
		SELECT name, identifiers, ` + matchedRecords + `, count FROM (
			SELECT t.*, s.count FROM (SELECT i.title_id, sum(i.count) AS count` + seen + ` AND i.kind <> 'search' GROUP BY 1) s
			JOIN online_titles t ON t.id = s.title_id WHERE ` + wanted + `
			ORDER BY s.count DESC, t.name, t.id OFFSET ` + args.Int(offset) + ` LIMIT ` + args.Int(limit) + `) t
		ORDER BY count DESC, name, id`
	rows, err := s.pool.QueryContext(ctx, statement, args.Values()...)
	if err != nil {
		return nil, err
	}
	var titles []catalog.TitleInterest
	err = EachRow(rows, func() error {
		var t catalog.TitleInterest
		err := rows.Scan(&t.Name, (*pq.StringArray)(&t.Identifiers), (*pq.StringArray)(&t.Records), &t.Count)
		titles = append(titles, t)
		return err
	})
	return titles, err
}

// EachInterest streams every figure of interest that a query picks, by month.
func (s onlineStore) EachInterest(ctx context.Context, query catalog.InterestQuery, visit func(catalog.Interest) error) error {
	var args bind.Args
	seen, err := s.interestSeen(ctx, &args, query)
	if err != nil {
		return err
	}
	statement := `
		WITH seen AS (SELECT i.*, b.library_id, b.platform, b.month, b.report, b.release` + seen + `),
		     titles AS MATERIALIZED (SELECT t.*, ` + matchedRecords + ` AS records FROM online_titles t WHERE id IN (SELECT title_id FROM seen))
		SELECT to_char(month, 'YYYY-MM'), l.code, platform, kind, t.name, identifiers, records, report, release, metric, access_type, access_method, count
		FROM seen JOIN titles t ON t.id = title_id JOIN libraries l ON l.id = library_id
		ORDER BY month, l.code, platform, kind, t.name, t.id, report, metric, access_type, access_method`
	rows, err := s.pool.QueryContext(ctx, statement, args.Values()...)
	if err != nil {
		return err
	}
	return EachRow(rows, func() error {
		var i catalog.Interest
		err := rows.Scan(&i.Month, &i.Library, &i.Platform, &i.Kind, &i.Name, (*pq.StringArray)(&i.Identifiers), (*pq.StringArray)(&i.Records),
			&i.Report, &i.Release, &i.Metric, &i.AccessType, &i.AccessMethod, &i.Count)
		if err != nil {
			return err
		}
		return visit(i)
	})
}
