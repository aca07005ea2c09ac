package pace

import (
	"context"
	"io"
)

// Reader returns a reader that delays what it reads from r until the bucket has tokens for it. The reader reads no
// more while it waits, so TCP flow control slows the sender. A wait ends early if ctx ends.
func (b *Bucket) Reader(ctx context.Context, r io.Reader) io.Reader {
	b.pacer.mu.Lock()
	defer b.pacer.mu.Unlock()
	return &reader{ctx: ctx, source: r, bucket: b, nextChunk: b.nextChunk()}
}

// reader paces one connection or response body.
type reader struct {
	ctx    context.Context
	source io.Reader
	bucket *Bucket
	// nextChunk is the most bytes that the next Read takes from source.
	nextChunk chunk
}

// Read takes tokens only after it has read the bytes, so an idle connection holds no bandwidth.
func (r *reader) Read(p []byte) (int, error) {
	if r.ctx.Err() != nil {
		return 0, context.Cause(r.ctx)
	}
	n, err := r.source.Read(p[:min(len(p), r.nextChunk.size)])
	if n > 0 {
		nextChunk, waitErr := r.bucket.wait(r.ctx, r.nextChunk, n)
		if waitErr != nil {
			return 0, waitErr
		}
		r.nextChunk = nextChunk
	}
	return n, err
}
