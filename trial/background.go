package trial

import (
	"context"
	"errors"
	"io"
)

// await runs work, and returns when it or the context ends. Parsing, lowering and
// sorting a query's own data are bounded by their input but never look at a context,
// and a read may block, so only their caller can be sure to notice in time.
// After the context's end, what work writes must not be read. Done closes when work returns.
func await(ctx context.Context, work func() error) (done <-chan struct{}, _ error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var err error
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		defer settle(&err)
		err = work()
		if inner, ok := errors.AsType[unfinished](err); ok {
			<-inner.Done()
		}
	}()
	select {
	case <-finished:
		return nil, err
	case <-ctx.Done():
		return finished, &unfinishedError{ctx.Err(), finished}
	}
}

// unfinished is any error of a call that has left work running, here or in [datalog.Run].
// [DB.Query] promises this method to callers.
type unfinished interface {
	error
	Done() <-chan struct{}
}

// unfinishedError is a context's error, and the end of the work that outlives it.
type unfinishedError struct {
	error
	done <-chan struct{}
}

func (e *unfinishedError) Unwrap() error         { return e.error }
func (e *unfinishedError) Done() <-chan struct{} { return e.done }

// await runs work on the snapshot. If it is left running, closing the snapshot waits for it in the background.
func (p *prepared) await(ctx context.Context, work func() error) (err error) {
	p.busy, err = await(ctx, work)
	return err
}

// boundWriter fails once a context has ended, since one batch of rows can be much text.
type boundWriter struct {
	ctx context.Context
	w   io.Writer
}

func (b boundWriter) Write(p []byte) (int, error) {
	if err := b.ctx.Err(); err != nil {
		return 0, err
	}
	return b.w.Write(p)
}
