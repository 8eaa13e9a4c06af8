package console

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
)

const (
	// quietFor keeps quick work from flashing a bar.
	quietFor = 400 * time.Millisecond
	refresh  = 100 * time.Millisecond
)

// Progress shows, on a terminal only, that long work is under way. It leaves no trace.
type Progress struct {
	// Read counts the bytes that are done.
	Read atomic.Int64
	// Stop takes the display down. It may be called often, and from any goroutine.
	Stop func()
}

// Start shows label, and a bar of the bytes read out of total if that is known.
// Once all are read it shows then in label's place.
func (p *Progress) Start(label string, total int64, then string) {
	if !IsTerminal(os.Stderr) || os.Getenv("TERM") == "dumb" {
		p.Stop = func() {}
		return
	}
	stopping, stopped := make(chan struct{}), make(chan struct{})
	p.Stop = sync.OnceFunc(func() {
		close(stopping)
		<-stopped
	})
	go func(since time.Time) {
		defer close(stopped)
		select {
		case <-stopping:
		case <-time.After(quietFor):
			p.show(stopping, total, func(decor.Statistics) string {
				read, elapsed := p.Read.Load(), time.Since(since).Truncate(time.Second)
				switch {
				case total > 0 && read >= total:
					return fmt.Sprintf("%s, %s", then, elapsed)
				case read > 0:
					return fmt.Sprintf("%s %s, %s", label, humanize.Bytes(uint64(read)), elapsed)
				}
				return fmt.Sprintf("%s, %s", label, elapsed)
			})
		}
	}(time.Now())
}

func (p *Progress) show(stopping <-chan struct{}, total int64, caption decor.DecorFunc) {
	display := mpb.New(mpb.WithOutput(os.Stderr), mpb.WithRefreshRate(refresh))
	style, width := mpb.BarFillerBuilder(mpb.BarStyle()), 32
	if total <= 0 {
		style, width = mpb.SpinnerStyle(), 1
	}
	bar := display.New(total, style, mpb.BarWidth(width), mpb.AppendDecorators(decor.Any(caption)))
	for {
		// A full bar would end the display while the work goes on.
		bar.SetCurrent(max(min(p.Read.Load(), total-1), 0))
		select {
		case <-stopping:
			bar.Abort(true)
			display.Wait()
			return
		case <-time.After(refresh):
		}
	}
}

// Stdout returns standard output. The answer's first bytes take the display down,
// unless they go to a file: through a pipe they may reach the same screen.
func (p *Progress) Stdout() io.Writer {
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		return os.Stdout
	}
	return screenWriter{p}
}

type screenWriter struct{ *Progress }

func (w screenWriter) Write(b []byte) (int, error) {
	w.Stop()
	return os.Stdout.Write(b)
}
