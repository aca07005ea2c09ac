package dispatcher

import (
	"context"
	"io"
	"time"

	"golang.org/x/time/rate"
)

// Reader gives a reader that yields what r does, no faster than the service, and a
// stream of it, may send. A wait ends with ctx. The time that r takes counts as
// the server's, and that which the pace or the user takes does not.
func (v *Request) Reader(ctx context.Context, r io.Reader) io.Reader {
	r = &timed{r, func(took time.Duration, atEnd bool) {
		if !atEnd { // a connection may stay open long after its server has done
			v.served.Add(int64(took))
		}
	}}
	if !v.IsStream() {
		return v.service.Pace(ctx, r)
	}
	const lead, leastPiece = 10, 64 // a tenth of a second
	bandwidth := v.level.Streams.Bandwidth
	paced := v.service.Pace(ctx, &stream{ctx, r, rate.NewLimiter(rate.Limit(bandwidth), max(int(bandwidth/lead), leastPiece))})
	return &timed{paced, func(took time.Duration, _ bool) { v.stall.Store(max(v.stall.Load(), int64(took), 1)) }}
}

// timed tells how long each read takes, and whether it only found the end.
type timed struct {
	source io.Reader
	took   func(took time.Duration, atEnd bool)
}

func (t *timed) Read(p []byte) (int, error) {
	start := time.Now()
	n, err := t.source.Read(p)
	t.took(time.Since(start), n == 0 && err == io.EOF)
	return n, err
}

// stream keeps one reader to its own rate.
type stream struct {
	ctx     context.Context
	source  io.Reader
	limiter *rate.Limiter
}

func (s *stream) Read(p []byte) (int, error) {
	// Half the burst, so that what a late wake-up earns is not thrown away.
	n, err := s.source.Read(p[:min(len(p), s.limiter.Burst()/2)])
	if waitErr := s.limiter.WaitN(s.ctx, n); waitErr != nil {
		return 0, waitErr
	}
	return n, err
}
