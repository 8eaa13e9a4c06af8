package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"
)

// stopLimit is well past the time that the server gives its requests.
const stopLimit = 30 * time.Second

// A server is a running "trial serve".
type server struct {
	url      string
	cmd      *exec.Cmd
	log      bytes.Buffer
	database string // empty if the data is in memory
}

// start makes the data in the folder work, and serves it on a free port of loopback.
func start(ctx context.Context, c config, work string) (_ *server, err error) {
	if c.binary == "" {
		if c.binary, err = build(ctx, work); err != nil {
			return nil, err
		}
	}
	data := filepath.Join(work, "data.trig")
	file, err := os.Create(data)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(writeData(file, c.items), file.Close()); err != nil {
		return nil, err
	}
	s, source := new(server), "--data="+data
	if !c.inMemory {
		s.database = filepath.Join(work, "soak.db")
		source = "--db=" + s.database
		if err := command(ctx, c.binary, "load", source, data); err != nil {
			return nil, err
		}
	}
	s.cmd = exec.Command(c.binary, "serve", source, "--writable", "--listen=127.0.0.1:0")
	s.cmd.Env, s.cmd.Stderr = append(os.Environ(), "TRIAL_TOKEN="), &s.log
	stdout, err := s.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := s.cmd.Start(); err != nil {
		return nil, err
	}
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	if s.url = strings.TrimSpace(line); !strings.HasPrefix(s.url, "http://127.0.0.1:") {
		return nil, errors.Join(fmt.Errorf("the server printed %q, and not its URL", line), s.stop())
	}
	return s, nil
}

// build compiles the command, with the race detector if this program has it.
func build(ctx context.Context, work string) (string, error) {
	binary := filepath.Join(work, "trial.exe")
	args := []string{"build", "-o", binary}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	return binary, command(ctx, "go", append(args, "example.com/trialdb/cmd/trial")...)
}

func command(ctx context.Context, name string, args ...string) error {
	if output, err := exec.CommandContext(ctx, name, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", name, args[0], err, output)
	}
	return nil
}

// stop requires that SIGTERM ends the server with exit code 0, and that its database is sound.
func (s *server) stop() error {
	kill := func() { _ = s.cmd.Process.Kill() } // it fails only if the process has ended
	if s.cmd.Process.Signal(syscall.SIGTERM) != nil {
		kill()
	}
	defer time.AfterFunc(stopLimit, kill).Stop()
	// Windows has no SIGTERM, so there the server is killed.
	if err := s.cmd.Wait(); err != nil && runtime.GOOS != "windows" {
		return fmt.Errorf("the server: %w\n%s", err, &s.log)
	} else if s.database == "" {
		return nil
	}
	return command(context.Background(), s.cmd.Path, "check", "--db="+s.database)
}

// memory is a process's resident bytes, and those of them that are not mapped files.
type memory struct{ resident, anonymous int64 }

// memory returns zeros on any system but Linux.
func (s *server) memory() memory {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	field := func(name string) (kib int64) {
		_, rest, _ := strings.Cut(string(status), name+":")
		_, _ = fmt.Sscan(rest, &kib) // a missing field is 0
		return kib << 10
	}
	return memory{field("VmRSS"), field("RssAnon")}
}
