package server

import (
	"context"
	"errors"
	"log"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	// DrainTime is how long requests have to end once the server is told to stop. Supervisors
	// commonly kill after ten seconds, and the database has yet to be closed.
	DrainTime = 5 * time.Second
	idleTime  = 2 * time.Minute
)

var errStopping = errors.New("the server is shutting down")

// Serve answers on a listener until stop ends. Requests under way then have DrainTime to
// finish, or until hurry ends, and are cancelled after that.
func Serve(stop, hurry context.Context, listener net.Listener, handler http.Handler, errorLog *log.Logger) error {
	requests, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	var silent silentConnections
	s := &http.Server{
		Handler: handler, ErrorLog: errorLog, ConnState: silent.track,
		BaseContext: func(net.Listener) context.Context { return requests },
		ReadTimeout: stallTime, WriteTimeout: stallTime, IdleTimeout: idleTime,
	}
	s.RegisterOnShutdown(silent.close)
	failed := make(chan error, 1)
	go func() { failed <- s.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, s.Close())
	case <-stop.Done():
	}
	drain := func(ctx context.Context, limit time.Duration) bool {
		ctx, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		return s.Shutdown(ctx) == nil
	}
	if drain(hurry, DrainTime) {
		return nil
	}
	cancel(errStopping)
	drain(context.Background(), partingTime)
	_ = s.Close() // its only error is about the listener, which is closed already
	return nil
}

// silentConnections has those that have sent nothing yet. Browsers open some ahead of
// need, and net/http would wait five seconds for them before it stops.
type silentConnections struct{ all sync.Map }

func (s *silentConnections) track(conn net.Conn, state http.ConnState) {
	if state == http.StateNew {
		s.all.Store(conn, nil)
	} else {
		s.all.Delete(conn)
	}
}

func (s *silentConnections) close() {
	for key := range s.all.Range {
		if conn, ok := key.(net.Conn); ok {
			_ = conn.Close() // nothing was sent on it
		}
	}
}
