package trial

import (
	"errors"
	"io"
	"os"
	"slices"

	"example.com/trialdb/rdf"
	"example.com/trialdb/rdf/read"
	"example.com/trialdb/trial/internal/attach"
)

// Input is a source of rows, for [DB.Load] or [Data]. RDF goes into the relation
// E and its own named graphs, and a table into the one named by its file's stem, unless [As] says otherwise.
// The format, compression, encoding, delimiter and header are detected.
type Input struct {
	name     string
	relation string
	reader   io.Reader    // nil for a file
	rows     [][]rdf.Term // of Values, which has no name
	literal  bool
	attached []attach.Source // of Copy, whose name is a table's

	declared bool // by a program's .input, whose options stand in for the command's flags
	format   string
	options  read.Options
	progress func(bytes int64)
}

// File is the input in the file at path. It is opened only while it is read.
func File(path string, options ...InputOption) Input {
	return newInput(Input{name: path}, options)
}

// Reader is the input in a stream, and so can be used once. Its name serves as a
// file's would: for the format, the relation and messages. "-" is no name.
func Reader(name string, r io.Reader, options ...InputOption) Input {
	if r == nil {
		r = io.MultiReader()
	}
	return newInput(Input{name: name, reader: r}, options)
}

// Values is an input of rows that a program has made, all of one length. Its
// blank nodes keep their labels, so they can refer to those of an answer.
func Values(relation string, rows ...[]rdf.Term) Input {
	return Input{name: "values for " + relation, relation: relation, rows: rows, literal: true}
}

func newInput(in Input, options []InputOption) Input {
	for _, option := range options {
		option(&in)
	}
	return in
}

// InputOption overrides what is detected of an input.
type InputOption func(*Input)

// As names the relation that receives the rows, or a named graph, as <iri>. The
// triples for which a file names a graph go to that one all the same.
func As(relation string) InputOption { return func(in *Input) { in.relation = relation } }

// InputFormat gives the format by its usual extension: "nt", "ttl", "nq", "trig", "rdf",
// "jsonld", "tsv", "csv", "facts" or "txt".
func InputFormat(name string) InputOption { return func(in *Input) { in.format = name } }

// InputBase gives the IRI that relative IRIs resolve against, in place of the file's own URL.
func InputBase(iri string) InputOption { return func(in *Input) { in.options.Base = iri } }

// JSONLDContext supplies the document that JSON-LD refers to by a URL. None is ever fetched.
func JSONLDContext(url string, document []byte) InputOption {
	return func(in *Input) {
		if in.options.Contexts == nil {
			in.options.Contexts = map[string][]byte{}
		}
		in.options.Contexts[url] = document
	}
}

// Encoding gives the text's encoding, such as "utf-16le" or "windows-1252".
func Encoding(name string) InputOption { return func(in *Input) { in.options.Encoding = name } }

// Delimiter gives what separates a table's cells. A space means any run of spaces and tabs.
func Delimiter(text string) InputOption { return func(in *Input) { in.options.Delimiter = text } }

// Header says whether a table's first row names its columns.
func Header(present bool) InputOption {
	return func(in *Input) {
		if in.options.Header = read.NoHeader; present {
			in.options.Header = read.WithHeader
		}
	}
}

// Columns picks and orders a table's columns, counted from 1.
func Columns(columns ...int) InputOption {
	return func(in *Input) { in.options.Columns = slices.Clone(columns) }
}

// SkipBad passes over each bad line, where the load would otherwise fail, and
// tells notify of it if notify is not nil. Only tables, N-Triples and N-Quads have such lines.
func SkipBad(notify func(*SyntaxError)) InputOption {
	if notify == nil {
		notify = func(*SyntaxError) {}
	}
	return func(in *Input) { in.options.SkipBad = notify }
}

// Progress tells notify how many more bytes of the input have been read, before
// any decompression. The calls may come from another goroutine.
func Progress(notify func(bytes int64)) InputOption { return func(in *Input) { in.progress = notify } }

// exists finds a mistyped name at once, and not after the files before it are read.
func (in *Input) exists() error {
	if in.reader != nil || in.literal || in.attached != nil {
		return nil
	}
	info, err := os.Stat(in.name)
	if err == nil && info.IsDir() {
		err = errors.New("it is a folder; name the files in it")
	}
	if err != nil {
		return cannotRead(in.name, err)
	}
	return nil
}

// progressReader reports on the bytes that pass through it.
type progressReader struct {
	io.Reader
	notify func(bytes int64)
}

func (r progressReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.notify(int64(n))
	return n, err
}
