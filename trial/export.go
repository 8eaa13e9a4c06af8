package trial

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"example.com/trialdb/datalog/syntax"
	"example.com/trialdb/index"
	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
	"example.com/trialdb/rdf/results"
	"example.com/trialdb/rdf/scan"
	"example.com/trialdb/storage"
	"example.com/trialdb/trial/internal/outfile"
)

// ExportReport says what an export wrote.
type ExportReport struct {
	Format Format
	Rows   int64
	// Omitted lists the relations with rows that an export of no particular one
	// left out. The named graphs are among them as [Quads].
	Omitted []string
}

// Export streams stored rows to w, from one snapshot. The name is that of a
// relation or of a named graph, as <iri>. The empty name means E, and in [NQuads]
// and [TriG] all the named graphs too.
//
// The empty format means [NQuads] for the empty name, [NTriples] for a graph, and
// otherwise [TSV]. A term that the format cannot hold is an [ErrInvalid].
func (db *DB) Export(ctx context.Context, w io.Writer, name string, format Format, options ...WriteOption) (_ *ExportReport, err error) {
	defer settle(&err)
	view, err := db.store.View()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	e := &export{view: view, ExportReport: ExportReport{Format: format}}
	if err := e.choose(name); err != nil {
		return nil, err
	}
	layout := results.Options{Format: e.Format, Columns: e.columns(), Prefixes: view.Prefixes(), Reloadable: true}
	if e.writer, err = newWriter(w, termsOf(view), layout, options); err != nil {
		return nil, err
	}
	if err := e.write(ctx); err != nil {
		return nil, err
	}
	return &e.ExportReport, e.writer.Close()
}

// ExportFile is like [DB.Export], to a file that gets its name only once it is
// complete and on disk. The extension gives the format if that is empty, and a last
// .gz or .zst compresses it.
func (db *DB) ExportFile(ctx context.Context, path, name string, format Format, options ...WriteOption) (_ *ExportReport, err error) {
	defer settle(&err)
	if format == "" {
		if format, err = formatFor(path); err != nil {
			return nil, err
		}
	}
	// A link's target is replaced as a whole too.
	target, err := filepath.EvalSymlinks(path)
	if err != nil || strings.HasPrefix(path, "/dev/") {
		target = path
	}
	var files outfile.Set
	defer files.Discard()
	file, err := files.Create(target)
	if err != nil {
		return nil, err
	}
	packed, err := compress(file, path)
	if err != nil {
		return nil, err
	}
	report, err := db.Export(ctx, packed, name, format, options...)
	if err = cmp.Or(err, packed.Close()); err != nil {
		return nil, err
	}
	if err := syncRegular(file); err != nil {
		return nil, err
	}
	return report, files.Keep()
}

// syncRegular flushes w to disk, unless it is a pipe or a device.
func syncRegular(w io.Writer) error {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file.Sync()
		}
	}
	return nil
}

// pictureName matches the extensions of the one format that is written and never read.
var pictureName = pattern(`(?i)\.(dot|gv)(\.(gz|gzip|zst|zstd))?$`)

// formatFor returns the format that a file's extension promises, or "" if it promises none.
func formatFor(path string) (Format, error) {
	switch _, promised := read.Name(path); promised {
	case "", read.Plain:
		if pictureName().MatchString(path) {
			return Dot, nil
		}
		return "", nil
	case read.RDFXML, read.JSONLD:
		return "", invalidf("%s cannot be written: name the file .nt, .nq, .ttl, .trig, .tsv, .csv or .facts, or give --format", promised.Title())
	default:
		return ParseFormat(string(promised))
	}
}

type plainFile struct{ io.Writer }

func (plainFile) Close() error { return nil }

// compress returns a writer that compresses as the file's extension promises.
func compress(w io.Writer, path string) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz", ".gzip":
		return gzip.NewWriter(w), nil
	case ".zst", ".zstd":
		return zstd.NewWriter(w, zstd.WithZeroFrames(true))
	case ".bz2", ".bzip2", ".xz", ".zip":
		return nil, invalidf("cannot compress as %s: name the file .gz or .zst", filepath.Ext(path))
	}
	return plainFile{w}, nil
}

// export is one export under way.
type export struct {
	ExportReport
	view   *storage.View
	writer *results.Writer

	relation string
	arity    int
	graph    index.ID // if bound, the relation is that graph of the quads
	dataset  bool     // the named graphs follow the relation
}

// choose settles what is written, and in which format.
func (e *export) choose(name string) error {
	relations, err := e.view.Relations()
	if err != nil {
		return err
	}
	stored := map[string]int{}
	for _, r := range relations {
		stored[r.Name] = r.Arity
	}
	e.relation = relationFor(cmp.Or(name, syntax.DefaultGraph), stored, e.view.Prefixes())
	e.arity = stored[e.relation]
	graph, named := graphNamed(e.relation)
	switch {
	case name == "" || name == quadsRelation:
		e.Format = cmp.Or(e.Format, NQuads)
	case named:
		e.Format = cmp.Or(e.Format, NTriples)
	default:
		e.Format = cmp.Or(e.Format, TSV)
	}
	if e.Format, err = ParseFormat(string(e.Format)); err != nil {
		return err
	}
	if named {
		if e.graph, err = findGraph(e.view, graph); err == nil && e.graph == index.Unbound {
			err = unknownGraph(e.view, e.relation, scan.Pos{})
		}
		e.relation, e.arity = quadsRelation, 3
		return err
	}
	e.dataset = name == "" && e.Format.HasGraphs() && stored[quadsRelation] > 0
	switch {
	case e.dataset && e.arity != 0 && e.arity != 3:
		return invalidf("E cannot be the default graph: it has %d columns, and a graph has 3", e.arity)
	case e.arity == 0 && name == "" && !e.dataset:
		return invalidf("there is no relation E, so name what to export; %s", knownRelations(stored))
	case e.arity == 0 && !e.dataset:
		return invalidf("unknown relation %s; %s", name, knownRelations(stored))
	}
	for _, r := range relations {
		if name == "" && r.Rows > 0 && r.Name != e.relation && r.Name != graphsRelation && (r.Name != quadsRelation || !e.dataset) {
			e.Omitted = append(e.Omitted, r.Name)
		}
	}
	return nil
}

func (e *export) columns() []string {
	switch {
	case e.dataset || e.relation == quadsRelation && e.graph == index.Unbound:
		return []string{"g", "s", "p", "o"}
	case e.arity == 3:
		return []string{"s", "p", "o"}
	}
	names := make([]string, e.arity)
	for i := range names {
		names[i] = "c" + strconv.Itoa(i+1)
	}
	return names
}

func (e *export) rows(ids []index.ID, n int) error {
	e.Rows += int64(n)
	return e.writer.Rows(ids, n)
}

func (e *export) write(ctx context.Context) error {
	var reshaped []index.ID
	err := scanRows(ctx, e.view, e.relation, e.graph, func(ids []index.ID, n int) error {
		reshaped = reshaped[:0]
		switch {
		case e.dataset:
			for triple := range slices.Chunk(ids, 3) {
				reshaped = append(append(reshaped, index.Unbound), triple...)
			}
		case e.graph != index.Unbound:
			for quad := range slices.Chunk(ids, 4) {
				reshaped = append(reshaped, quad[1:]...)
			}
		default:
			return e.rows(ids, n)
		}
		return e.rows(reshaped, n)
	})
	if err != nil || !e.dataset {
		return err
	}
	if err := scanRows(ctx, e.view, quadsRelation, 0, e.rows); err != nil {
		return err
	}
	return e.writeEmptyGraphs(ctx)
}

func (e *export) writeEmptyGraphs(ctx context.Context) error {
	quads, err := e.view.Relation(quadsRelation)
	if err != nil || e.Format != TriG {
		return err
	}
	cursor := quads.Cursor(0)
	return scanRows(ctx, e.view, graphsRelation, 0, func(ids []index.ID, _ int) error {
		for _, id := range ids {
			if cursor.Seek(0, id) {
				continue
			}
			if err := cmp.Or(cursor.Err(), e.writer.EmptyGraph(id)); err != nil {
				return err
			}
		}
		return nil
	})
}

// termsOf returns a function from ids to terms, for one goroutine.
func termsOf(view *storage.View) func(id uint32) (rdf.Term, error) {
	keys := view.Keys()
	return func(id uint32) (rdf.Term, error) {
		key, err := keys.Key(id)
		return rdf.FromKey(key), err
	}
}
