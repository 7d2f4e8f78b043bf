package graphio

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/plouvain/plouvain/internal/testgraph"
)

// exports are tables of the kinds that users export. A column is a heading and a kind of cell: see exportedCell.
// The ends are marked with a star. Where doubt is set, a refusal that gives their flags is right too.
var exports = []struct {
	columns string
	doubt   bool
}{
	{"hash:hash nonce:count block_number:block *from_address:U *to_address:V value:amount gas:constant", false},
	{"hash:hash nonce:count block_hash:blockhash transaction_index:count *from_address:U *to_address:V gas:amount gas_price:amount", false},
	{"ride_id:hash rideable_type:class started_at:date ended_at:date *start_station_name:U start_station_id:u *end_station_name:V end_station_id:v start_lat:fraction end_lat:fraction member:class", false},
	{"tripduration:amount starttime:date stoptime:date *start_station_id:u start_station_name:U *end_station_id:v end_station_name:V bikeid:item usertype:class", false},
	{"VendorID:rating pickup_datetime:date dropoff_datetime:date passenger_count:rating RatecodeID:rating *PULocationID:u *DOLocationID:v fare:fraction", false},
	{"YEAR:constant MONTH:rating CARRIER:class FL_NUM:amount *ORIGIN_AIRPORT:U ORIGIN_STATE:classU *DEST_AIRPORT:V DEST_STATE:classV DEP_DELAY:count ARR_DELAY:count", false},
	{"step:block type:class amount:fraction *nameOrig:U oldbalanceOrg:fraction *nameDest:V isFraud:flag isFlagged:flag", false},
	{"tx_id:row *payer:U *payee:V amount:amount", false},
	{"tx_id:row *payer:u *payee:v amount:amount", false},
	{"id:row type:class *payer:U *payee:V amount:amount", false},
	{"msg_id:hash sent:unix *author:U *addressee:V length:amount", false},
	{"*number:phoneU *dialled:phoneV seconds:amount", false},
	{"sent:unix *author:u *addressee:v length:amount", false},
	{"loan_id:hash status:class *lender_id:u *borrower_id:v term:rating", false},
	{"oci:hash *citing_doi:U *cited_doi:V creation:date journal_sc:flag author_sc:flag", false},
	{"date:date *home_team:U *away_team:V home_score:count away_score:count tournament:class", false},
	{"season:constant round:count *team1:U score1:count *team2:V score2:count", false},
	{"FID1:classU *IID1:U FID2:classV *IID2:V NSNP:constant KINSHIP:fraction", false},
	{"*w_geocode:u *h_geocode:v S000:count SA01:count SA02:count createdate:constant", false},
	{"*protein1:U *protein2:V neighborhood:count fusion:count combined_score:amount", false},
	{"*unique_id_l:u *unique_id_r:v first_name_l:U first_name_r:V match_probability:fraction", false},
	{"match_weight:fraction *unique_id_l:u *unique_id_r:v city_l:classU city_r:classV", false},
	{"*src_ip:U *dst_ip:V src_port:amount dst_port:amount protocol:class", false},
	{"*who:U *whom:V old_status:class new_status:class", false},
	{"*who:u *whom:v calls:count texts:count", false},
	{"*userId:u *movieId:item rating:rating timestamp:unix", false},
	{"*userId:u *movieId:item tag:ITEM timestamp:unix", false},
	{"*customer:U *product:ITEM quantity:count category:class", false},
	{"date:date *customer:U *product:ITEM quantity:count", false},
	{"start:date end:date *from_station:U *to_station:V", false},
	{"rating_id:row *user_id:u *movie_id:item rating:rating", true},
	{"order:hash *customer:U *product:ITEM quantity:count", true},
	{"region:class channel:flag *customer:U *product:ITEM amount:fraction", true},
	{"branch:class channel:flag *author:u *addressee:v", true},
	{"tweet_id:hash language:class *user:U text:hash *retweeted:V likes:count", true},
	{"flow:hash *source_ip:U source_port:amount *destination_ip:V destination_port:amount", false},
	{":unix *:u *:v", false},
	{":date *:U *:V :amount", false},
	{":row *:U *:V", false},
	{"*:u *:item :rating :unix", false},
	{"*:u *:v :count :count", false},
	{":row *:u *:v", true},
	{":block *:u *:v :classU :classV", true},
	{":rating *:u *:v :constant", true},
	{":hash :count :block *:U *:V :amount", true},
	{":hash :class *:U *:ITEM", true},
}

// exportedCell returns a cell of the row that holds the edge from u to v.
func exportedCell(kind string, row, u, v int, random *rand.Rand) string {
	classes := []string{"red", "green", "blue"}
	switch kind {
	case "u", "v":
		return fmt.Sprint(map[string]int{"u": u, "v": v}[kind])
	case "U", "V":
		return fmt.Sprintf("n%x", map[string]int{"U": u, "V": v}[kind]*7919)
	case "classU", "classV":
		return classes[map[string]int{"classU": u, "classV": v}[kind]%3]
	case "phoneU", "phoneV":
		return fmt.Sprint("+4420", 1000+map[string]int{"phoneU": u, "phoneV": v}[kind])
	case "item":
		return fmt.Sprint(5000 + 13*v)
	case "ITEM":
		return fmt.Sprint("item", v)
	case "row":
		return fmt.Sprint(row)
	case "hash":
		return fmt.Sprintf("0x%x", random.Uint64())
	case "block":
		return fmt.Sprint(40_000 + 20*(row/4))
	case "blockhash":
		return fmt.Sprintf("0xb%x", row/4)
	case "unix":
		return fmt.Sprint(1_600_000_000 + 61*row)
	case "date":
		return fmt.Sprintf("2024-01-%02d 10:%02d:00", 1+random.IntN(28), random.IntN(60))
	case "class":
		return classes[random.IntN(3)]
	case "flag":
		return []string{"yes", "no"}[random.IntN(2)]
	case "fraction":
		return fmt.Sprintf("%.5f", random.Float64())
	case "constant":
		return "2024"
	}
	return fmt.Sprint(1 + random.IntN(map[string]int{"rating": 5, "count": 9, "amount": 60_000}[kind]))
}

// export writes a table with so many rows and vertices, sorted by a column unless that is -1.
func export(columns []string, rows, vertices, sortedBy int) string {
	random := rand.New(rand.NewPCG(uint64(rows), 1))
	var headings []string
	cells := make([][]string, rows)
	for row := range cells {
		u := random.IntN(vertices)
		v := (u + 1 + random.IntN(vertices-1)) % vertices
		for _, column := range columns {
			heading, kind, _ := strings.Cut(strings.TrimPrefix(column, "*"), ":")
			cells[row] = append(cells[row], exportedCell(kind, row, u, v, random))
			if row == 0 && heading != "" {
				headings = append(headings, heading)
			}
		}
	}
	if sortedBy >= 0 {
		slices.SortStableFunc(cells, func(a, b []string) int {
			return strings.Compare(fmt.Sprintf("%12s", a[sortedBy]), fmt.Sprintf("%12s", b[sortedBy]))
		})
	}
	var text strings.Builder
	for _, row := range append([][]string{headings}, cells...) {
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	return text.String()
}

func TestExportsAreReadOnTheirEndsOrRefused(t *testing.T) {
	type extent struct{ rows, vertices, sortedBy int }
	for _, table := range exports {
		columns := strings.Fields(table.columns)
		var ends []int
		for at, column := range columns {
			if column[0] == '*' {
				ends = append(ends, at+1)
			}
		}
		for _, size := range testgraph.First(2, []extent{{40, 12, -1}, {600, 40, 1}, {1500, 2000, -1}, {1500, 150, ends[0] - 1}, {1200, 20, 0}}...) {
			_, info, err := Read(t.Context(), strings.NewReader(export(columns, size.rows, size.vertices, size.sortedBy)), "g.csv", Options{})
			taken := strings.HasPrefix(info.Layout.Source+" ", fmt.Sprintf("column %d ", ends[0])) && strings.HasPrefix(info.Layout.Target+" ", fmt.Sprintf("column %d ", ends[1]))
			advised := table.doubt && strings.Contains(fmt.Sprint(err), fmt.Sprintf("--source %d --target %d", ends[0], ends[1]))
			if !taken && !advised {
				t.Errorf("%s, %v: %v, %v", table.columns, size, info.Layout, err)
			}
		}
	}
}

func TestTablesWithoutEndsAreRefused(t *testing.T) {
	for _, columns := range []string{
		"ride_id:hash rideable_type:class started_at:date",
		"hash:hash nonce:row gas:constant",
		"student:hash maths:amount reading:amount",
		"person:hash sex:flag colour:class age:count",
		"date:date product:ITEM quantity:count",
		"customer:U date:date amount:fraction",
		"tx:hash kind:constant payee:V amount:fraction",
		"day:date visitors:amount",
		":fraction :fraction",
	} {
		for _, rows := range []int{12, 1500} {
			_, info, err := Read(t.Context(), strings.NewReader(export(strings.Fields(columns), rows, 8, -1)), "g.csv", Options{})
			if !strings.Contains(fmt.Sprint(err), "the ends are in doubt") {
				t.Errorf("%s, %d rows: %v, %v", columns, rows, info.Layout, err)
			}
		}
	}
}

func TestEndsOfSmallTables(t *testing.T) {
	checkSamples(t, "g", []sample{
		{title: "target first", text: "n,to_user,from_user\nx,b,a\ny,c,b\n", options: asArcs, want: "a b c | a>b b>c", notes: says("header", "since they share their names")},
		{title: "pandas' stack", text: ",,0\na,b,2\nb,c,3\n", want: path, notes: says("header", "as the ends", `"0" was taken as the weight`)},
		{title: "NodeXL", text: ",,Labels\nVertex 1,Vertex 2,Label,Edge Weight\na,b,,2\nb,c,,3\n", want: path, notes: says("title", "header", "as the ends", "weight")},
		{title: "star", text: "ego,alter,n\n" + barbellRows("hub,x{I},0"), options: Options{Weight: "n"}, want: "hub x0 x1 x2 x3 x4 x5 x6 |", notes: says("as the ends", "weight 0")},
		{title: "papers' numbers", text: "paper,reference,year\n0704.0001,0704.0002,7\n0704.0002,0704.0003,7\n", want: "0704.0001 0704.0002 0704.0003 | 0704.0001-0704.0002 0704.0002-0704.0003", notes: says("header", "as the ends", "year")},
	})
}
