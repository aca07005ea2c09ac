package pace

import (
	"context"
	"io"
)

// Reader gives a reader that holds back what it reads from r until the lane may
// send it. While it waits it reads no more, and so TCP slows the sender. A wait
// ends with ctx.
func (l *Lane) Reader(ctx context.Context, r io.Reader) io.Reader {
	l.pacer.mu.Lock()
	defer l.pacer.mu.Unlock()
	return &reader{ctx, r, l, l.piece()}
}

type reader struct {
	ctx    context.Context
	source io.Reader
	lane   *Lane
	piece  int
}

// Read pays for bytes once it has them, so an idle connection holds no bandwidth.
func (r *reader) Read(p []byte) (int, error) {
	if r.ctx.Err() != nil {
		return 0, context.Cause(r.ctx)
	}
	n, err := r.source.Read(p[:min(len(p), r.piece)])
	if n > 0 {
		piece, waitErr := r.lane.wait(r.ctx, n)
		if waitErr != nil {
			return 0, waitErr
		}
		r.piece = piece
	}
	return n, err
}
