package dispatcher

import (
	"context"
	"io"
	"time"

	"golang.org/x/time/rate"
)

// Reader returns a reader that yields source's bytes no faster than the service, and one stream of it, may send
// them. A wait ends with ctx. Time spent reading source counts as the server's; time spent on pacing or on the
// client does not.
func (r *Request) Reader(ctx context.Context, source io.Reader) io.Reader {
	source = &timedReader{source: source, observe: func(took time.Duration, atEOF bool) {
		// A connection may stay open long after its server has finished, so the wait for EOF is not counted.
		if !atEOF {
			r.lifecycle.AddServiceTime(took)
		}
	}}
	if !r.IsStream() {
		return r.service.Pace(ctx, source)
	}

	const minBurst = 64
	bandwidth := r.lifecycle.Streams().Bandwidth
	burst := max(int(bandwidth/10), minBurst) // a tenth of a second
	stream := &streamReader{ctx: ctx, source: source, limiter: rate.NewLimiter(rate.Limit(bandwidth), burst)}
	return &timedReader{
		source:  r.service.Pace(ctx, stream),
		observe: func(took time.Duration, _ bool) { r.lifecycle.AddStall(took) },
	}
}

// timedReader reports how long each read takes, and whether the read found nothing but EOF.
type timedReader struct {
	source  io.Reader
	observe func(took time.Duration, atEOF bool)
}

func (t *timedReader) Read(p []byte) (int, error) {
	start := time.Now()
	n, err := t.source.Read(p)
	t.observe(time.Since(start), n == 0 && err == io.EOF)
	return n, err
}

// streamReader limits one stream to its own bandwidth.
type streamReader struct {
	ctx     context.Context
	source  io.Reader
	limiter *rate.Limiter
}

func (s *streamReader) Read(p []byte) (int, error) {
	// Reading half the burst leaves room in the bucket for the tokens that accrue if the timer fires late.
	n, err := s.source.Read(p[:min(len(p), s.limiter.Burst()/2)])
	if waitErr := s.limiter.WaitN(s.ctx, n); waitErr != nil {
		return 0, waitErr
	}
	return n, err
}
