package control

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"

	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
)

// message lists the types that travel on the control network, as JSON that is gzipped if it is large.
type message interface {
	wire.Report | wire.Grant | wire.PoolReport | queue.Plan | wire.Delivery | wire.Receipt
}

func encode[M message](m M) []byte {
	data, _ := json.Marshal(m) // On failure the message is empty, and the receiver logs that.
	return compress(data)
}

func decode[M message](data []byte) (m M, err error) {
	data, err = decompress(data)
	if err != nil {
		return m, err
	}
	err = json.Unmarshal(data, &m)
	return m, err
}

// compress gzips a JSON object of 16 KiB or more, and returns a smaller one unchanged.
func compress(data []byte) []byte {
	if len(data) < 16<<10 {
		return data
	}
	// None of these calls can fail: the level is valid, and the output is in memory.
	var compressed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&compressed, gzip.BestSpeed)
	_, _ = writer.Write(data)
	_ = writer.Close()
	return compressed.Bytes()
}

// decompress reverses compress.
func decompress(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("{")) {
		return data, nil
	}
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
