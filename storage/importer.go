package storage

import (
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/storage/internal/dict"
)

const importPage = 1024

// importer turns a view's ids into a write's, reading each term once.
type importer struct {
	term  func(index.ID) (rdf.Term, error)
	terms *dict.Table
	known []*[importPage]index.ID // in pages, so that a few rows of a large database cost little
}

func (im *importer) translate(to, from []index.ID) error {
	for i, id := range from {
		p := int(id / importPage)
		if p >= len(im.known) {
			im.known = append(im.known, make([]*[importPage]index.ID, p+1-len(im.known))...)
		}
		if im.known[p] == nil {
			im.known[p] = new([importPage]index.ID)
		}
		local := &im.known[p][id%importPage]
		if *local == 0 {
			term, err := im.term(id)
			if err != nil {
				return err
			}
			if *local, err = im.terms.Intern(term.Key()); err != nil {
				return err
			}
		}
		to[i] = *local
	}
	return nil
}
