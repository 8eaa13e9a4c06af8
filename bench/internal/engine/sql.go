package engine

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/workload"
)

// sqlEngine runs a script through the command line of DuckDB or SQLite, which take the same flags.
type sqlEngine struct {
	program
	dialect dialect
}

// dialect is what differs between the SQL engines. Each method returns lines of a script.
type dialect interface {
	settings(threads int) string
	// fill reads a file into its table, which exists and is empty.
	fill(t workload.Table, cellType string) string
	index(indexes []string) string
	query(sql string) string
}

func (e sqlEngine) Jobs(ctx context.Context, w workload.Workload, in workload.Input) ([]Job, error) {
	if w.Query.SQL == "" {
		return nil, fmt.Errorf("%w: %s", ErrCannot, w.Query.NoSQL)
	}
	load := loadScript(e.dialect, in, w.Query.Indexes)
	query := e.dialect.query(w.Query.SQL) + "\n;\n"
	if w.Mode == workload.FromFiles {
		c, err := e.script("query.sql", load+query, ":memory:")
		return []Job{{Timed: c}}, err
	}
	db := e.database(in, load)
	c, err := e.script("load.sql", load, db.path())
	if err != nil {
		return nil, err
	}
	if err := e.ensure(ctx, db, c); err != nil {
		return nil, err
	}
	c, err = e.script("query.sql", query, "-readonly", db.path())
	return []Job{{Timed: c}}, err
}

func (e sqlEngine) script(name, body string, database ...string) (measure.Command, error) {
	// An empty -init keeps the user's own start-up file from changing the settings or the output.
	c := e.command(append([]string{"-init", os.DevNull, "-batch", "-bail", "-list", "-noheader"}, database...)...)
	var err error
	c.Stdin, err = e.scratch(name, e.dialect.settings(e.Threads)+body)
	return c, err
}

func loadScript(d dialect, in workload.Input, indexes []string) string {
	cellType := "TEXT"
	if in.Integers {
		cellType = "INTEGER"
	}
	var script strings.Builder
	for _, t := range in.Tables {
		if t.Columns == 0 {
			continue // an empty file does not tell its columns
		}
		names, table := columnNames(t), quote(t.Name, `"`)
		fmt.Fprintf(&script, "CREATE TABLE %s(%s %s);\n", table, strings.Join(names, " "+cellType+", "), cellType)
		script.WriteString(d.fill(t, cellType))
		if t.Repeats { // a relation is a set
			fmt.Fprintf(&script, "DELETE FROM %[1]s WHERE rowid NOT IN (SELECT min(rowid) FROM %[1]s GROUP BY %[2]s);\n",
				table, strings.Join(names, ", "))
		}
	}
	return script.String() + d.index(indexes)
}

func columnNames(t workload.Table) []string {
	switch t.Columns {
	case 2:
		return []string{"s", "o"}
	case 3:
		return []string{"s", "p", "o"}
	}
	names := make([]string, t.Columns)
	for i := range names {
		names[i] = fmt.Sprint("c", i+1)
	}
	return names
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }

type duckDB struct{}

func (duckDB) settings(threads int) string {
	return fmt.Sprintf("SET threads = %d;\nSET preserve_insertion_order = false;\nSET autoinstall_known_extensions = false;\n", threads)
}

func (duckDB) fill(t workload.Table, cellType string) string {
	// No cell is quoted, and none is null: the null string is one that a line cannot hold.
	return fmt.Sprintf("INSERT INTO %s SELECT * FROM read_csv(%s, auto_detect = false, header = false, "+
		"delim = '\\t', quote = '', escape = '', nullstr = chr(10), columns = {%s: '%[4]s'});\n",
		quote(t.Name, `"`), quote(t.Path, "'"), strings.Join(columnNames(t), ": '"+cellType+"', "), cellType)
}

// index is empty because DuckDB joins by hashing; building an index would only cost it time.
func (duckDB) index([]string) string { return "" }

func (duckDB) query(sql string) string { return sql }

type sqlite struct{}

// settings give SQLite memory as freely as the other engines take it: up to 4 GB of cache.
func (sqlite) settings(threads int) string {
	return fmt.Sprintf(".output %s\nPRAGMA threads = %d;\nPRAGMA temp_store = MEMORY;\nPRAGMA cache_size = -4000000;\n.output\n",
		os.DevNull, threads)
}

// fill reads in ascii mode, the one in which a quotation mark means nothing.
func (sqlite) fill(t workload.Table, _ string) string {
	escaped := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	return fmt.Sprintf(".mode ascii\n.separator \"\\t\" \"\\n\"\n.import \"%s\" \"%s\"\n.mode list\n",
		escaped.Replace(filepath.ToSlash(t.Path)), escaped.Replace(t.Name))
}

func (sqlite) index(indexes []string) string {
	var script strings.Builder
	for i, index := range indexes {
		fmt.Fprintf(&script, "CREATE INDEX index%d ON %s;\n", i, index)
	}
	return script.String() + "ANALYZE;\n"
}

func (sqlite) query(sql string) string { return strings.ReplaceAll(sql, workload.SQLiteOnly, "") }
