package proxy

import (
	"math"
	"sync"
	"sync/atomic"
)

const quietSize, bufferSize = 2 << 10, 32 << 10

// bufferPool is an httputil.BufferPool. It lends only so many buffers, and then has
// a pool of smaller ones lend, which bounds what slow users can tie up.
type bufferPool struct {
	size    int
	most    int32
	smaller *bufferPool

	lent atomic.Int32
	pool sync.Pool
}

var (
	buffers     = &bufferPool{size: bufferSize, most: 1024, smaller: &bufferPool{size: 8 << 10, most: math.MaxInt32}}
	bulkBuffers = &bufferPool{size: 256 << 10, most: 128, smaller: buffers}
)

func (b *bufferPool) Get() []byte {
	if b.lent.Load() >= b.most {
		return b.smaller.Get()
	}
	b.lent.Add(1)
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
	b.lent.Add(-1)
	b.pool.Put(&buffer)
}

// relayBuffer is small while a connection is quiet, and borrows a larger one only
// for as long as reads keep filling it.
type relayBuffer struct {
	own      [quietSize]byte
	borrowed []byte
}

func (b *relayBuffer) bytes() []byte {
	if b.borrowed == nil {
		return b.own[:]
	}
	return b.borrowed
}

// fit readies the buffer for the read after one of n bytes.
func (b *relayBuffer) fit(n int) {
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
