package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"example.com/trialdb/cmd/trial/internal/console"
	"example.com/trialdb/trial"
)

func oneBackup(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usagef("%s takes one argument, the backup's file or -: name the database with --db", cmd.Name())
	}
	return nil
}

func contents(s trial.Summary) string {
	return fmt.Sprintf("%s and %s in %s", console.Counted(s.Rows, "row"), console.Counted(s.Terms, "term"), humanize.Bytes(uint64(s.Bytes)))
}

func checkCommand() *cobra.Command {
	var database databaseFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Read the whole database, and report any damage",
		Long: `Read the whole database, and check that every file, block, order, count and
dictionary entry agrees with the others. Queries can run meanwhile.

The exit code is 0 if the database is sound, and 1 if it is damaged.`,
		Example: `  trial check --db flights.db`,
		Args:    noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return database.work("checking", trial.ReadOnly(), func(db *trial.DB, bar *console.Progress) error {
				sum, err := db.Check(cmd.Context())
				if bar.Stop(); err == nil {
					console.Notef("%s is sound: %s", database.dir(), contents(sum))
				}
				return err
			})
		},
	}
	database.register(cmd, "")
	return cmd
}

func compactCommand() *cobra.Command {
	var database databaseFlags
	cmd := &cobra.Command{
		Use:   "compact",
		Short: "Rewrite the database in the least space",
		Long: `Rewrite the database in the least space, without the terms that no row has.

Ordinary writes give back the space of deleted rows by themselves, so this pays only
after many have gone. It is all or nothing, and needs room for two more copies.`,
		Example: `  trial drop old_routes
  trial compact`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			before, _ := folderSize(database.dir()) // opening reports what is wrong
			var dropped int64
			err := database.work("compacting", trial.MustExist(), func(db *trial.DB, _ *console.Progress) (err error) {
				dropped, err = db.Compact(cmd.Context())
				return err
			})
			if err != nil {
				return err
			}
			after, err := folderSize(database.dir())
			console.Notef("%s: compacted from %s to %s, and dropped %s", database.dir(), humanize.Bytes(before), humanize.Bytes(after), console.Counted(dropped, "unused term"))
			return err
		},
	}
	database.register(cmd, "")
	return cmd
}

func backupCommand() *cobra.Command {
	var database databaseFlags
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the database to one checksummed file",
		Long: `Copy the database to one checksummed file, or to standard output with -.

The file appears only when it is whole, and never replaces another. Queries can run
meanwhile. "trial restore" makes a database from it.`,
		Example: `  trial backup monday.backup
  trial backup --db flights.db - | zstd > flights.backup.zst`,
		Args: oneBackup,
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "-" && console.IsTerminal(os.Stdout) {
				return usagef("a backup is not text: name a file, or pipe it to a program")
			}
			return database.work("copying", trial.ReadOnly(), func(db *trial.DB, bar *console.Progress) (err error) {
				var sum trial.Summary
				if args[0] != "-" {
					sum, err = db.BackupFile(cmd.Context(), args[0])
				} else if sum, err = db.Backup(cmd.Context(), os.Stdout); isClosedPipe(err) {
					err = errors.New("the backup is not whole: its reader went away")
				}
				if bar.Stop(); err == nil {
					console.Notef("%s: backed up %s", database.dir(), contents(sum))
				}
				return err
			})
		},
	}
	database.register(cmd, "")
	return cmd
}

func restoreCommand() *cobra.Command {
	var database databaseFlags
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Make a database from a backup",
		Long: `Make a database from the file of "trial backup", or from standard input with -.

The database's folder must be missing or empty. It appears only when it is whole,
and the backup has passed its checksum.`,
		Example: `  trial restore --db monday.db monday.backup
  zstd -dc flights.backup.zst | trial restore --db flights.db -`,
		Args: oneBackup,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			file, name := os.Stdin, "standard input"
			if args[0] != "-" {
				name = args[0]
				if file, err = openBackup(name); err != nil {
					return err
				}
				defer file.Close() //nolint:errcheck // it is only read
			}
			var bar console.Progress
			bar.Start("restoring", 0, "")
			sum, err := trial.Restore(cmd.Context(), database.dir(), file)
			if bar.Stop(); err != nil {
				return fmt.Errorf("cannot restore %s: %w", name, err)
			}
			console.Notef("%s: restored %s", database.dir(), contents(sum))
			return nil
		},
	}
	cmd.Flags().StringVar(&database.named, "db", "", "the folder to make, `DIR` (default $TRIAL_DB, then trial.db)")
	return cmd
}

func openBackup(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, &wrongFileError{path, errors.New("it is a folder, and a backup is a file")}
	}
	return openFile(path)
}
