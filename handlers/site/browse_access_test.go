package site_test

func init() { access[anyone] = append(access[anyone], "GET /browse", "GET /api/v1/browse") }
