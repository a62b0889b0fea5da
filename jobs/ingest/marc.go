package ingest

func recogniseMARC(*session, file) ([]part, error) { return nil, nil }
