package trial

import (
	"cmp"
	"context"
	"slices"

	"example.com/trialdb/storage"
)

// Info describes what a database holds.
type Info struct {
	Relations []Relation        // sorted by name; [DB.Graphs] lists the named graphs
	Terms     int64             // different terms in the dictionary
	Prefixes  map[string]string // from loaded files and [Rules]: a prefix, without its colon, to its IRI
}

// Relation describes one relation.
type Relation struct {
	Name    string
	Columns int
	Rows    int64 // those that are stored, or that [Data] brings
	// Attached marks a table of [Attach], and Derived a relation to which [Rules] or [RDFS]
	// add rows. Only a query can count the rows of either.
	Attached, Derived bool
}

// Info describes the database as of its latest commit, and as a query with the
// same options would see it. It evaluates nothing, and reads no rows but those of [Data].
func (db *DB) Info(ctx context.Context, options ...QueryOption) (_ *Info, err error) {
	defer settle(&err)
	if err := ctx.Err(); err != nil {
		return nil, err
	} else if len(options) > 0 {
		return db.infoWith(ctx, options)
	}
	view, err := db.store.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	return describeView(view)
}

// infoWith prepares a query that reads nothing, and looks at what it could have read.
func (db *DB) infoWith(ctx context.Context, options []QueryOption) (*Info, error) {
	q, err := Parse(Datalog, "?- true.")
	if err != nil {
		return nil, err
	}
	p, err := db.prepare(ctx, q, append(slices.Clip(options), func(s *querySettings) {
		s.fragment, s.ends, s.dataset = "", pathEnds{}, dataset{} // they are about a query's own text
	}))
	if err != nil {
		return nil, err
	}
	defer p.close()
	info, err := describeView(p.view)
	if err != nil {
		return nil, err
	}
	derived := map[string]bool{p.own.graph: p.settings.rdfs}
	for _, r := range p.given.Rules {
		derived[r.Head.Pred] = true
	}
	for _, input := range p.given.Inputs {
		derived[input.Pred] = true
	}
	listed := map[string]bool{}
	for i, r := range info.Relations {
		info.Relations[i].Derived, listed[r.Name] = derived[r.Name], true
	}
	for name, columns := range p.stored {
		if p.tables.Has(name) && !listed[name] {
			info.Relations = append(info.Relations, Relation{Name: name, Columns: columns, Attached: true, Derived: derived[name]})
		}
	}
	for name := range p.given.derived {
		info.Relations = append(info.Relations, Relation{Name: name, Columns: arityIn(&p.given.Program, name), Derived: true})
	}
	slices.SortFunc(info.Relations, func(a, b Relation) int { return cmp.Compare(a.Name, b.Name) })
	info.Prefixes = p.prefixes
	return info, nil
}

func describeView(view *storage.View) (*Info, error) {
	relations, err := view.Relations()
	if err != nil {
		return nil, err
	}
	info := &Info{Terms: view.TermCount(), Prefixes: view.Prefixes()}
	for _, r := range relations {
		if r.Name != quadsRelation && r.Name != graphsRelation {
			info.Relations = append(info.Relations, describe(r))
		}
	}
	return info, nil
}

func describe(r storage.RelationInfo) Relation {
	return Relation{Name: r.Name, Columns: r.Arity, Rows: r.Rows}
}
