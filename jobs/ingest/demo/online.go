package demo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"laurel/db/catalog"
)

const (
	platform = "Simulated E-book Platform"
	// communityRead is hardly borrowed in print, but the whole valley is reading it online.
	communityRead = "The War of the Worlds"
)

// unrecorded are on the platform but not in the catalogue, so their use is unmatched.
var unrecorded = []record{
	{id: "9001", title: "The Woman in White", appeal: 4},
	{id: "9002", title: "North and South", appeal: 3},
	{id: "9003", title: "The Tenant of Wildfell Hall", appeal: 2},
}

// isbn is made up, under the prefix 979-9, which no country or publisher has been given.
func (r *record) isbn() string {
	body := fmt.Sprintf("9799%08s", r.id)
	sum := 0
	for i, digit := range body {
		sum += int(digit-'0') * (1 + 2*(i%2))
	}
	return body + strconv.Itoa((10-sum%10)%10)
}

// titleReport simulates a COUNTER Title Report for twelve months, the last of
// them monthsAgo before this one.
func (s *simulation) titleReport(release string, monthsAgo int) [][]string {
	months := make([]catalog.Month, 12)
	columns := []string{"Title", "Platform", "ISBN", "Data_Type", "Access_Type", "Access_Method", "Metric_Type"}
	for i := range months {
		months[i] = catalog.MonthOf(s.now).Add(i - 11 - monthsAgo)
		columns = append(columns, months[i].Start(time.UTC).Format("Jan-2006"))
	}
	rows := [][]string{{"Report_Name", "Title Report (simulated)"}, {"Report_ID", "TR"}, {"Release", release}, {}, columns}
	ebooks := slices.DeleteFunc(slices.Clone(s.records), func(r record) bool { return !r.online() })
	for _, r := range append(ebooks, unrecorded...) {
		for _, metric := range []struct {
			name  string
			share float64 // of all requests
		}{{"Total_Item_Requests", 1}, {"Unique_Item_Requests", 0.7}, {"Limit_Exceeded", 0.04}} {
			row := []string{r.title, platform, r.isbn(), "Book", "Controlled", "Regular", metric.name}
			for _, month := range months {
				row = append(row, strconv.Itoa(int(metric.share*r.requests(month))))
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// requests depends only on the title and the month, so that reports which overlap agree.
func (r *record) requests(month catalog.Month) float64 {
	appeal := float64(r.appeal)
	if r.title == communityRead {
		appeal = 12
	}
	id, _ := strconv.ParseUint(r.id, 10, 64)
	start := month.Start(time.UTC)
	random := rand.New(rand.NewPCG(id, uint64(start.Unix()))) // seeded on purpose
	winter := 1 + 0.25*math.Cos(2*math.Pi*float64(start.Month()-1)/12)
	return math.Pow(1.5, appeal) * winter * (0.6 + 0.8*random.Float64())
}

// prizes are true: the Booker Prize and the Pulitzer Prize for Fiction, by the year of the award.
var prizes = map[string]int{
	"The Sea, the Sea": 1978, "The Remains of the Day": 1989, "Life of Pi": 2002, "The Sea": 2005,
	"Wolf Hall": 2009, "The Testaments": 2019, "Orbital": 2024,

	"The Grapes of Wrath": 1940, "The Old Man and the Sea": 1953, "To Kill a Mockingbird": 1961, "The Color Purple": 1983,
	"Beloved": 1988, "The Road": 2007, "All the Light We Cannot See": 2015, "The Underground Railroad": 2017,
	"The Night Watchman": 2021, "Demon Copperhead": 2023, "James": 2025,
}

func (s *simulation) prizeRows() [][]string {
	rows := [][]string{{"list", "record", "date"}}
	for _, r := range s.records {
		if year, won := prizes[r.title]; won && r.section != films {
			rows = append(rows, []string{"Booker and Pulitzer winners", r.id, strconv.Itoa(year)})
		}
	}
	return rows
}
