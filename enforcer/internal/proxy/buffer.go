package proxy

import "sync"

const (
	bufferSize = 32 << 10
	// A relay starts with the smaller of these, so that ten thousand quiet ones cost
	// little, and has the larger only while its reads keep filling what it has.
	quietSize, bulkSize = 4 << 10, 256 << 10
)

// bufferPool is an httputil.BufferPool.
type bufferPool struct{ pool sync.Pool }

var buffers bufferPool

func (b *bufferPool) Get() []byte {
	if buffer, ok := b.pool.Get().(*[bufferSize]byte); ok {
		return buffer[:]
	}
	return make([]byte, bufferSize)
}

func (b *bufferPool) Put(buffer []byte) { b.pool.Put((*[bufferSize]byte)(buffer)) }

// resize gives the buffer for a relay's next read, after one of n bytes.
func resize(buffer []byte, n int) []byte {
	switch {
	case n == len(buffer) && n < bulkSize:
		return make([]byte, 2*n)
	case n < quietSize/4 && len(buffer) > bufferSize:
		return make([]byte, bufferSize)
	}
	return buffer
}
