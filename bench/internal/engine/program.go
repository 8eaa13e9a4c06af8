package engine

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"example.com/trialdb/bench/internal/measure"
	"example.com/trialdb/bench/internal/report"
	"example.com/trialdb/bench/internal/workload"
)

// Peer is another engine that the benchmark knows how to run.
type Peer struct {
	Name    string
	Title   string
	Command string // its name on PATH

	versionFlag string
	engine      func(program) Engine
}

// Peers lists them in the order of the report.
var Peers = []Peer{
	{workload.Souffle, "Soufflé", "souffle", "--version", func(p program) Engine { return souffle{p} }},
	{workload.DuckDB, "DuckDB", "duckdb", "-version", func(p program) Engine { return sqlEngine{p, duckDB{}} }},
	{workload.SQLite, "SQLite", "sqlite3", "-version", func(p program) Engine { return sqlEngine{p, sqlite{}} }},
	{workload.Serdi, "serdi", "serdi", "-v", func(p program) Engine { return serdi{p} }},
}

var versionNumber = regexp.MustCompile(`\d+\.\d+[\w.-]*`)

// Open returns the peer at path, which is a file or a name on PATH.
func (peer Peer) Open(ctx context.Context, path string, o Options) (Engine, error) {
	p, err := findProgram(path, report.Engine{Name: peer.Name, Title: peer.Title, Peer: true}, o)
	if err != nil {
		return nil, err
	}
	u, err := measure.Run(ctx, measure.Command{Path: p.path, Args: []string{peer.versionFlag}, Timeout: time.Minute})
	if err != nil {
		return nil, err
	}
	p.about.Version = versionNumber.FindString(u.Stdout)
	return peer.engine(p), nil
}

// program is an engine's executable.
type program struct {
	Options
	about report.Engine
	path  string
	hash  string // of the executable: what one build compiled or stored, another makes anew
}

func findProgram(path string, about report.Engine, o Options) (program, error) {
	path, err := exec.LookPath(path)
	if err != nil {
		return program{}, err
	}
	if path, err = filepath.Abs(path); err != nil {
		return program{}, err
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return program{}, err
	}
	about.Script = bytes.HasPrefix(content, []byte("#!"))
	return program{Options: o, about: about, path: path, hash: digest(content)}, os.MkdirAll(filepath.Join(o.Work, "scratch"), 0o750)
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content))[:24] }

func (p program) About() report.Engine { return p.about }

// command runs in the scratch folder, where an engine's temporary files do no harm.
func (p program) command(args ...string) measure.Command {
	return measure.Command{Path: p.path, Args: args, Dir: filepath.Join(p.Work, "scratch")}
}

// scratch writes a file of this engine's own in the scratch folder, and returns its path.
func (p program) scratch(name, content string) (string, error) {
	path := filepath.Join(p.Work, "scratch", p.about.Name+"-"+name)
	return path, os.WriteFile(path, []byte(content), 0o600)
}
