package proxy

import (
	"math"
	"sync"
	"sync/atomic"
)

// The sizes of copy buffers, in bytes.
const (
	inlineBufferSize = 2 << 10
	smallBufferSize  = 8 << 10
	bufferSize       = 32 << 10
	bulkBufferSize   = 256 << 10
)

// bufferPool is an httputil.BufferPool with a limit. Once maxInUse of its buffers are in use, it hands out buffers
// from a pool of smaller ones, which bounds the memory that slow clients can tie up.
type bufferPool struct {
	size     int
	maxInUse int32
	smaller  *bufferPool

	inUse atomic.Int32
	pool  sync.Pool
}

var (
	smallBuffers = &bufferPool{size: smallBufferSize, maxInUse: math.MaxInt32}
	buffers      = &bufferPool{size: bufferSize, maxInUse: 1024, smaller: smallBuffers}
	bulkBuffers  = &bufferPool{size: bulkBufferSize, maxInUse: 128, smaller: buffers}
)

func (b *bufferPool) Get() []byte {
	if b.inUse.Load() >= b.maxInUse {
		return b.smaller.Get()
	}
	b.inUse.Add(1)
	if buffer, ok := b.pool.Get().(*[]byte); ok {
		return *buffer
	}
	return make([]byte, b.size)
}

func (b *bufferPool) Put(buffer []byte) {
	if len(buffer) != b.size {
		b.smaller.Put(buffer)
		return
	}
	b.inUse.Add(-1)
	b.pool.Put(&buffer)
}

// relayBuffer is the copy buffer for one direction of a TCP relay. It is small while the connection is quiet, and
// borrows a bulk buffer only for as long as reads keep filling it.
type relayBuffer struct {
	inline   [inlineBufferSize]byte
	borrowed []byte
}

func (b *relayBuffer) bytes() []byte {
	if b.borrowed == nil {
		return b.inline[:]
	}
	return b.borrowed
}

// resize chooses the buffer for the next read, given that the last read returned n bytes.
func (b *relayBuffer) resize(n int) {
	if n < len(b.bytes()) {
		b.release()
	} else if b.borrowed == nil {
		b.borrowed = bulkBuffers.Get()
	}
}

func (b *relayBuffer) release() {
	if b.borrowed != nil {
		bulkBuffers.Put(b.borrowed)
		b.borrowed = nil
	}
}
