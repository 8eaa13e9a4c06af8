package main

import (
	"crypto/rand"
	"database/sql"
	"errors"
	"net"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// makeSQLite is "sqlite FILE SQLFILE": it runs statements in an SQLite database.
func makeSQLite(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(runInSQLite(ts.MkAbs(args[0]), ts.ReadFile(args[1])))
}

func runInSQLite(file, statements string) error {
	db, err := sql.Open("sqlite", file)
	if err != nil {
		return err
	}
	_, err = db.Exec(statements)
	return errors.Join(err, db.Close())
}

func TestServersAreReachedByURLAndNoPasswordShows(t *testing.T) {
	for _, variable := range []string{"TRIAL_TEST_POSTGRES", "TRIAL_TEST_MYSQL"} {
		t.Run(variable, func(t *testing.T) {
			if os.Getenv(variable) == "" && os.Getenv("CI") == "true" {
				t.Fatalf("%s is not set: run the tests under .ci/sql-servers", variable)
			} else if os.Getenv(variable) == "" {
				t.Skipf("%s names no server; .ci/sql-servers starts one", variable)
			}
			check := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			u, err := url.Parse(os.Getenv(variable))
			check(err)
			execute := func(u url.URL, statement string) {
				database, err := new(attachFlags).connect(u.String())
				check(err)
				_, err = database.DB.Exec(statement)
				check(err)
				check(database.DB.Close())
			}
			name, own := "trial_"+strings.ToLower(rand.Text()), *u
			own.Path = "/" + name
			execute(*u, "CREATE DATABASE "+name)
			defer execute(*u, "DROP DATABASE "+name)
			execute(own, "CREATE TABLE t AS SELECT 'found' AS v, 7 AS n")

			expect := func(u url.URL, command string, code int, words string) {
				t.Helper()
				cmd := exec.Command("trial", command, "--attach", u.String(), "?- t(v, 7).")
				cmd.Dir = t.TempDir()
				out, _ := cmd.CombinedOutput()
				password, _ := u.User.Password()
				if cmd.ProcessState.ExitCode() != code || !strings.Contains(string(out), words) || strings.Contains(string(out), password) {
					t.Errorf("%s: %v, with %s", command, cmd.ProcessState, out)
				}
			}
			expect(own, "query", exitDone, `"found"`)
			expect(own, "explain", exitDone, u.Host+"/"+name)
			wrong := own
			wrong.User = url.UserPassword(u.User.Username(), "not/the@one")
			expect(wrong, "query", exitFailed, "cannot attach "+u.Scheme+"://")

			// This server hangs up at once.
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			check(err)
			defer listener.Close() //nolint:errcheck // the test is over
			go func() {
				for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
					_ = conn.Close()
				}
			}()
			wrong.Host = listener.Addr().String()
			expect(wrong, "query", exitFailed, wrong.Host)
		})
	}
}
