package search

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"laurel/db/catalog"
	"laurel/db/internal/authority"
	"laurel/ranking/query"
)

// addReferences says which hits were found by another form of a name or subject.
// It reads authority records only for a hit whose own text lacks a word of the query.
func (s *request) addReferences(ctx context.Context, hits []catalog.Hit) error {
	if !s.query.Ranks() || s.search.Brief || len(hits) == 0 {
		return nil
	}
	// Importing authority records gives the index a new revision if any of them applies to a record.
	some, err := s.engine.hasAuthorities.Load(ctx, s.tx.Server(), s.Revision, func() (bool, int, error) {
		some, err := authority.Any(ctx, s.tx)
		return some, 1, err
	})
	if err != nil || !some {
		return err
	}
	stems, missing := query.Stemmer{}, make([][]string, len(hits))
	var descriptions []*catalog.Description
	for i := range hits {
		d := &hits[i].Record.Description
		missing[i] = s.missingStems(stems, d)
		if len(missing[i]) > 0 {
			descriptions = append(descriptions, d)
		}
	}
	if len(descriptions) == 0 {
		return nil
	}
	file, err := authority.Read(ctx, s.tx, descriptions)
	for i := range hits {
		hits[i].Reference = bestReference(stems, file.References(&hits[i].Record.Description), missing[i])
	}
	return err
}

// missingStems lists the query's words that the record does not have where the query looks for them.
func (s *request) missingStems(stems query.Stemmer, d *catalog.Description) []string {
	var missing []string
	own := map[query.Class][]string{}
	for _, node := range s.query.Wanted() {
		if !slices.Contains([]query.Class{query.Keyword, query.Author, query.Subject}, node.Class) || node.Op != query.Word {
			continue
		}
		if own[node.Class] == nil {
			own[node.Class] = stemsOf(stems, ownText(d, node.Class))
		}
		for _, word := range node.Words {
			if stem := stems.Stem(word); !slices.Contains(own[node.Class], stem) {
				missing = append(missing, stem)
			}
		}
	}
	return missing
}

func ownText(d *catalog.Description, class query.Class) string {
	var texts []string
	if class != query.Subject {
		texts = append(texts, d.Responsibility)
		for _, name := range slices.Concat([]catalog.Name{d.Author}, d.Contributors) {
			texts = append(texts, name.Heading, name.Fuller, name.Dates)
		}
	}
	if class != query.Author {
		texts = append(texts, d.Subjects...)
	}
	if class == query.Keyword {
		texts = slices.Concat(texts, d.Notes, []string{d.Title.String(), d.Summary, d.Contents, d.Publisher, strconv.Itoa(d.Year)})
	}
	return strings.Join(texts, "; ")
}

func stemsOf(stems query.Stemmer, text string) []string {
	var all []string
	for word := range query.EachWord(query.Fold(text)) {
		all = append(all, stems.Stem(word))
	}
	return all
}

// bestReference is the first of the references that supply most of the missing words. It is nil if none supplies any.
func bestReference(stems query.Stemmer, references []catalog.Reference, missing []string) *catalog.Reference {
	if len(missing) == 0 {
		return nil
	}
	var best *catalog.Reference
	most := 0
	for i, reference := range references {
		form, supplied := stemsOf(stems, reference.From), 0
		for _, stem := range missing {
			if slices.Contains(form, stem) {
				supplied++
			}
		}
		if supplied > most {
			best, most = &references[i], supplied
		}
	}
	return best
}
