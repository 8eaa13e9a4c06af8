package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/dustin/go-humanize"

	"example.com/trialdb/trial"
)

// A fault is an error or a warning, as clients get it.
type fault struct {
	Message string `json:"message"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Cause   string `json:"cause,omitempty"`
	Mend    string `json:"mend,omitempty"`
}

// A failure is the body of every 4xx and 5xx.
type failure struct {
	Error fault `json:"error"`
	// Explanation shows how far an analysis got.
	Explanation *trial.Explanation `json:"explanation,omitempty"`
}

func faultOf(err error) fault {
	f := fault{Message: strings.TrimSpace(err.Error())}
	if e, ok := errors.AsType[*trial.SyntaxError](err); ok {
		f.File, f.Line, f.Column, f.Cause, f.Mend = e.File, e.Line, e.Column, e.Cause, e.Mend
	}
	return f
}

// faultsOf never returns nil, so that JSON has a list.
func faultsOf(warnings []*trial.Warning) []fault {
	faults := make([]fault, len(warnings))
	for i, w := range warnings {
		faults[i] = faultOf(w)
	}
	return faults
}

// A refusalError is an error whose status is settled, and whose text any client may see.
type refusalError struct {
	status int
	header http.Header
	fault  fault
}

func (r *refusalError) Error() string { return r.fault.Message }

func refuse(status int, format string, args ...any) *refusalError {
	return &refusalError{status: status, header: http.Header{}, fault: fault{Message: fmt.Sprintf(format, args...)}}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func (r *refusalError) with(header, value string) *refusalError {
	r.header.Add(header, value)
	return r
}

// refusalFor decides what a client is told of an error. The text of one that is not about the
// request may name a folder or a host, so it goes only to the log.
func (x *exchange) refusalFor(err error) *refusalError {
	const failed = http.StatusInternalServerError
	if refusal, ok := errors.AsType[*refusalError](err); ok {
		return refusal
	}
	cause := context.Cause(x.ctx)
	switch {
	case errors.Is(err, trial.ErrInvalid) && !errors.Is(err, trial.ErrAttached):
		return &refusalError{status: http.StatusBadRequest, fault: faultOf(err)}
	case errors.Is(err, trial.ErrLimit):
		return refuse(failed, "stopped at the memory limit of %s (--memory)", humanize.IBytes(uint64(x.Limits.Memory)))
	case errors.Is(cause, context.DeadlineExceeded):
		return refuse(failed, "stopped at the time limit of %s", x.timeout)
	case errors.Is(cause, errStopping), errors.Is(err, trial.ErrClosed):
		return unavailable("%v", errStopping)
	case cause != nil, errors.Is(err, errNotTaken):
		return refuse(failed, "%v", errNotTaken)
	}
	x.Log.Printf("%s failed: %v", x.r.URL.Path, err)
	what := "the request failed"
	if errors.Is(err, trial.ErrAttached) {
		what = trial.ErrAttached.Error()
	} else if errors.Is(err, trial.ErrCorrupt) {
		what = trial.ErrCorrupt.Error()
	}
	return refuse(failed, "%s: the server's log has the cause", what)
}
