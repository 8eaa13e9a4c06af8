package server

import (
	"context"
	"time"

	"example.com/trialdb/trial"
)

// info is the answer of /info.
type info struct {
	Version   string            `json:"version"`
	Writable  bool              `json:"writable"`
	Terms     int64             `json:"terms"`
	Relations []relationInfo    `json:"relations"`
	Graphs    []string          `json:"graphs"`
	Prefixes  map[string]string `json:"prefixes"`
	Limits    limitsInfo        `json:"limits"`
}

type relationInfo struct {
	Name     string `json:"name"`
	Columns  int    `json:"columns"`
	Rows     int64  `json:"rows"`
	Attached bool   `json:"attached,omitempty"`
	Derived  bool   `json:"derived,omitempty"`
}

type limitsInfo struct {
	Timeout float64 `json:"timeout"` // in seconds; 0 for none
	Memory  int64   `json:"memory"`
	Request int64   `json:"request"`
	Queries int     `json:"queries"`
	Running int     `json:"running"`
}

func (x *exchange) info() error {
	stored, err := x.visible()
	if err != nil {
		return err
	}
	l := x.Limits
	answer := info{
		Version: x.Version, Writable: x.Writable, Terms: stored.Terms, Relations: []relationInfo{}, Prefixes: stored.Prefixes,
		Limits: limitsInfo{max(l.Timeout, 0).Seconds(), l.Memory, l.Request, l.Queries, l.running},
	}
	if answer.Prefixes == nil {
		answer.Prefixes = map[string]string{}
	}
	for _, r := range stored.Relations {
		answer.Relations = append(answer.Relations, relationInfo(r))
	}
	if answer.Graphs, err = x.graphNames(); err != nil {
		return err
	}
	return x.writeJSON(answer)
}

// visible describes all that a query can read. Requests of /info take turns
// at the attached databases, and leave out what those do not tell in time.
func (x *exchange) visible() (*trial.Info, error) {
	const patience = 2 * time.Second
	ctx, cancel := context.WithTimeout(x.ctx, patience)
	defer cancel()
	select {
	case x.gate.describing <- struct{}{}:
		defer func() { <-x.gate.describing }()
		if info, err := x.DB.Info(ctx, x.queryOptions(trial.Base(x.Base))...); err == nil {
			return info, nil
		}
	case <-ctx.Done():
	}
	return x.DB.Info(x.ctx)
}

// graphNames lists the named graphs. DB.Graphs would read all their triples, to count them.
func (x *exchange) graphNames() ([]string, error) {
	if err := x.await(x.gate.listing); err != nil {
		return nil, err
	}
	q, err := trial.Parse(trial.SPARQL, "SELECT ?g { GRAPH ?g {} } ORDER BY ?g")
	if err != nil {
		return nil, err
	}
	rows, err := x.DB.Query(x.ctx, q)
	if err != nil {
		return nil, err
	}
	names := []string{}
	for row, err := range rows.All() {
		if err != nil {
			return nil, err
		}
		names = append(names, row[0].String())
	}
	return names, nil
}
