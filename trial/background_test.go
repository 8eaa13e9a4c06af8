package trial

import (
	"context"
	"errors"
	"testing"
)

func TestAnErrorTellsWhenAbandonedWorkEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	finish := make(chan struct{})
	_, err := await(ctx, func() error {
		_, err := await(ctx, func() error { cancel(); <-finish; return nil })
		return err
	})
	var work interface{ Done() <-chan struct{} }
	if !errors.Is(err, context.Canceled) || !errors.As(classify(err), &work) {
		t.Fatalf("got %#v", err)
	}
	select {
	case <-work.Done():
		t.Error("it is done while the inner work runs")
	default:
	}
	close(finish)
	<-work.Done()
}
