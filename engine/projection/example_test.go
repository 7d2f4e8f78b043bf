package projection_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/plouvain/plouvain/csr"
	"github.com/plouvain/plouvain/csr/graphio"
	"github.com/plouvain/plouvain/engine/projection"
)

func baskets() *csr.Graph {
	const table = "user,item\na,tea\na,milk\nb,tea\nb,milk\nb,jam\nb,bread\nc,bread\n"
	g, _, err := graphio.Read(context.Background(), strings.NewReader(table), "baskets.csv",
		graphio.Options{Bipartite: true, Header: graphio.HeaderPresent})
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleProject() {
	users, err := projection.Project(context.Background(), baskets(), projection.Options{Similarity: projection.Jaccard})
	if err != nil {
		log.Fatal(err)
	}
	neighbours, weights := users.Row(1)
	for i, u := range neighbours {
		fmt.Println(users.Name(1), users.Name(int(u)), weights[i])
	}
	// Output:
	// b a 0.5
	// b c 0.25
}

func ExampleRecommend() {
	lists, err := projection.Recommend(context.Background(), baskets(), projection.RecommendOptions{Top: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, list := range lists {
		for _, item := range list.Items {
			fmt.Printf("%s %s %.2f\n", list.User, item.Name, item.Score)
		}
	}
	// Output:
	// a jam 0.71
	// c tea 0.50
}
