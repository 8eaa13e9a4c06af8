package shell

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/trialdb/trial"
)

func (s *Shell) info(ctx context.Context, access Access) (info *trial.Info, err error) {
	err = s.Database.Use(ctx, access, func(db *trial.DB) error {
		info, err = db.Info(ctx)
		return err
	})
	return info, err
}

func (c call) listRelations() error {
	info, err := c.info(c.ctx, Read)
	if err != nil {
		return err
	}
	rows := []string{"relation\tcolumns\trows"}
	derived := c.defined.names(kindRule)
	for _, r := range info.Relations {
		row := fmt.Sprintf("%s\t%d\t%d", r.Name, r.Columns, r.Rows)
		if at := slices.Index(derived, r.Name); at >= 0 {
			row, derived = row+", and those of rules", slices.Delete(derived, at, at+1)
		}
		rows = append(rows, row)
	}
	for _, name := range derived {
		rows = append(rows, name+"\t\tby rules")
	}
	for _, name := range c.defined.names(kindLet) {
		rows = append(rows, name+"\t3\tby let")
	}
	return printColumns(rows)
}

func (c call) listPrefixes() error {
	info, err := c.info(c.ctx, Read)
	if err != nil {
		return err
	}
	iris := map[string]string{}
	for prefix, iri := range info.Prefixes {
		iris[prefix+":"] = "<" + iri + ">"
	}
	for _, e := range c.defined {
		if text := e.text.String(); e.kind == kindPrefix {
			iris[e.names()[0]] = text[strings.LastIndexByte(text, '<'):]
		}
	}
	rows := []string{"prefix\tIRI"}
	for _, prefix := range slices.Sorted(maps.Keys(iris)) {
		rows = append(rows, prefix+"\t"+iris[prefix])
	}
	return printColumns(rows)
}

// printColumns aligns rows whose cells have tabs between them.
func printColumns(rows []string) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(rows, "\n"))
	return cmp.Or(table.Flush(), printText(text.String()))
}

func (c call) help() error {
	rows := []string{
		"Type a query in any language, or a SPARQL update, and end it with ;",
		"A Datalog rule, fact or goal ends with a dot. Rules, PREFIX lines and lets stay",
		"in force. Tab completes, Ctrl-R searches the history, and Ctrl-C stops a query.",
		"A command that is given no query takes the last one.\n",
	}
	for _, c := range commands() {
		rows = append(rows, "\\"+c.name+" "+c.usage+"\t"+c.help)
	}
	return printColumns(rows)
}
