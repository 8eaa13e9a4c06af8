package main

import (
	"errors"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/trialdb/trial"
)

// attachFlags name the SQL databases whose tables a command may read.
type attachFlags struct {
	urls, iris []string
	databases  []trial.Attachment
	secrets    []string
}

func (f *attachFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.urls, "attach", nil, "read the tables of `[NAME=]URL`: sqlite:FILE, postgres://... or mysql://...; may be repeated")
	flags.StringArrayVar(&f.iris, "iri", nil, "read the attached column `TABLE.COLUMN[=PREFIX]` as IRIs; may be repeated")
}

// open prepares the databases, and connects to none. The caller defers close.
func (f *attachFlags) open() error {
	if len(f.iris) > 0 && len(f.urls) == 0 {
		return usagef("--iri is about a column of an attached table, and there is no --attach")
	}
	iris := map[string]string{}
	for _, arg := range f.iris {
		column, prefix, _ := strings.Cut(arg, "=")
		iris[column] = prefix
	}
	for _, arg := range f.urls {
		name, address, named := strings.Cut(arg, "=")
		if !named || strings.Contains(name, ":") {
			name, address = "", arg
		}
		database, err := f.connect(address)
		if err != nil {
			return err
		}
		database.Name, database.IRIs = name, iris
		f.databases = append(f.databases, database)
	}
	return nil
}

// close lets go of the databases, and takes their passwords out of what a driver or a server said.
func (f *attachFlags) close(err *error) {
	for _, database := range f.databases {
		_ = database.DB.Close() // nothing was written
	}
	if errors.Is(*err, trial.ErrAttached) {
		if text := f.withoutSecrets((*err).Error()); text != (*err).Error() {
			*err = errors.New(text)
		}
	}
}

func (f *attachFlags) withoutSecrets(text string) string {
	for _, secret := range f.secrets {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "***")
		}
	}
	return text
}

// withoutURLs hides the URL of a database that was given where a file or a query belongs.
func withoutURLs(message string) string {
	for _, arg := range os.Args[1:] {
		for _, scheme := range []string{"postgres:", "postgresql:", "mysql:", "mariadb:"} {
			at := strings.Index(arg, scheme+"//")
			if at >= 0 && (strings.Contains(arg[at:], "password=") || strings.Count(arg[at:max(at, strings.LastIndex(arg, "@"))], ":") > 1) {
				message = strings.ReplaceAll(message, arg[at:], scheme+"//...")
			}
		}
	}
	return message
}

// table returns the input for an argument [NAME=]TABLE, which is one that names no file.
func (f *attachFlags) table(path string, options []trial.InputOption) (trial.Input, bool) {
	if _, err := os.Stat(path); f == nil || len(f.databases) == 0 || err == nil || path == "-" {
		return trial.Input{}, false
	}
	return trial.Copy(path, f.databases, options...), true
}
