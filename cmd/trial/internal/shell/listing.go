package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

// info describes all that a query can read. If the rules, the files or the attached databases
// are at fault, it returns what is stored beside the error.
func (s *Shell) info(ctx context.Context, access Access) (info *trial.Info, err error) {
	options, err := s.options(access, s.defined)
	if err != nil {
		return nil, err
	}
	describe := func(db *trial.DB) (err error) {
		if info, err = db.Info(ctx, options...); err != nil {
			info, _ = db.Info(context.WithoutCancel(ctx))
		}
		return err
	}
	if err = s.Database.Use(ctx, access, describe); access == Peek && errors.Is(err, trial.ErrNotExist) {
		empty := trial.OpenMemory()
		err = cmp.Or(describe(empty), empty.Close())
	}
	return info, err
}

// listRelations lists those that its arguments name, or all.
func (c call) listRelations() error {
	info, err := c.info(c.ctx, Read)
	if info == nil {
		return err
	}
	var names, rows []string
	add := func(name string, columns int, size string) {
		if names = append(names, name); len(c.args) == 0 || slices.Contains(c.args, name) {
			rows = append(rows, fmt.Sprintf("%s\t%d\t%s", name, columns, size))
		}
	}
	for _, r := range info.Relations {
		add(r.Name, r.Columns, sizeOf(r))
	}
	for _, name := range c.defined.names(kindLet) {
		add(name, 3, "by let")
	}
	for _, name := range c.args {
		if err == nil && !slices.Contains(names, name) {
			return mistakef("there is no relation %s: \\relations lists them", name)
		}
	}
	return cmp.Or(printColumns(append([]string{"relation\tcolumns\trows"}, rows...)), err)
}

func sizeOf(r trial.Relation) string {
	switch {
	case r.Attached:
		return "attached"
	case r.Derived && r.Rows == 0:
		return "by rules"
	case r.Derived:
		return fmt.Sprintf("%d, and those of rules", r.Rows)
	}
	return strconv.FormatInt(r.Rows, 10)
}

func (c call) listPrefixes() error {
	info, err := c.info(c.ctx, Read)
	if info == nil {
		return err
	}
	rows := []string{"prefix\tIRI"}
	for _, prefix := range slices.Sorted(maps.Keys(info.Prefixes)) {
		rows = append(rows, prefix+":\t<"+info.Prefixes[prefix]+">")
	}
	return cmp.Or(printColumns(rows), err)
}

// printColumns aligns rows whose cells have tabs between them.
func printColumns(rows []string) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(rows, "\n"))
	return cmp.Or(table.Flush(), console.PrintText(text.String()))
}

func (c call) help() error {
	rows := []string{
		"Type a query in any language, or a SPARQL update, and end it with ;",
		"A Datalog rule, fact or goal ends with a dot. Rules, PREFIX lines and lets stay",
		"in force. Tab completes, Ctrl-R searches the history, and Ctrl-C stops a query.",
		"A command that is given no query takes the last one.\n",
	}
	aliases := ""
	for _, c := range commands() {
		rows = append(rows, c.synopsis()+"\t"+c.help)
		for _, alias := range c.aliases {
			aliases += ` \` + alias
		}
	}
	rows = append(rows, "\nOther names for some of them:"+aliases)
	return printColumns(rows)
}
