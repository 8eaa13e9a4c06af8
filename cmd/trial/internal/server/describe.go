package server

import (
	"fmt"

	"example.com/trialdb/trial"
)

// serviceDescription is a query, so that its graph comes in every format that answers do.
const serviceDescription = `
PREFIX sd: <http://www.w3.org/ns/sparql-service-description#>
PREFIX formats: <http://www.w3.org/ns/formats/>
CONSTRUCT {
	<> a sd:Service ;
		sd:endpoint <> ;
		sd:supportedLanguage sd:SPARQL10Query, sd:SPARQL11Query %s ;
		sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML, formats:SPARQL_Results_CSV,
			formats:SPARQL_Results_TSV, formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:N-Quads, formats:TriG ;
		sd:feature sd:EmptyGraphs ;
		sd:defaultDataset [ a sd:Dataset ; sd:defaultGraph [ a sd:Graph ] ] .
} WHERE {}`

// describe answers with a SPARQL 1.1 Service Description.
func (x *exchange) describe() error {
	update := ""
	if x.Writable {
		update = ", sd:SPARQL11Update"
	}
	q, err := trial.Parse(trial.SPARQL, fmt.Sprintf(serviceDescription, update))
	if err != nil {
		return err
	}
	return x.answerSPARQL(q, trial.Base(x.endpoint()))
}
