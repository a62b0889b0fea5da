package ingest_test

import "testing"

func TestAPartOfAReportNeitherLosesNorDoublesUse(t *testing.T) {
	s := onlineSite(t)
	report := func(id, filter string, rows ...string) files {
		return files{"report.csv": "Report_Filters," + filter + "\n" + counterReport(id, "5", "P", rows...)["report.csv"]}
	}
	const (
		query  = `SELECT kind, sum(count) FROM interest GROUP BY 1 ORDER BY 1`
		dune   = "Dune,,,Book,,,Total_Item_Requests,1,0"
		denied = "Emma,978-0-14-143958-7,,Book,,,No_License,3,0"
	)
	for _, whole := range []string{"TR", "TR_B1"} {
		s.load(settings{}, report(whole, "", emmaRequests(120, 0), dune))
		for range 2 {
			s.load(settings{}, report("TR", "YOP=2020", emmaRequests(30, 0)))
			s.has(query, "full_text,121")
		}
		s.deleteBatches(everyBatch)

		s.load(settings{}, report(whole, "", emmaRequests(120, 0), dune))
		s.noticed(s.load(settings{}, report("TR", "", denied)), "has only no_license")
		s.has(query, "denial,3", "full_text,121")
		s.deleteBatches(everyBatch)
	}

	s.load(settings{}, report("TR", "", emmaRequests(120, 0), dune))
	for _, filter := range []string{"Access_Type=OA_Gold", "Access_Type=Controlled"} {
		s.load(settings{}, report("TR", filter, emmaRequests(20, 0)))
		s.has(query, "full_text,121")
	}
	s.load(settings{}, report("TR", "YOP=2020", emmaRequests(200, 0)))
	s.has(query, "full_text,201")
	s.load(settings{}, report("TR", "", emmaRequests(2, 0)))
	s.has(query, "full_text,2")
}
