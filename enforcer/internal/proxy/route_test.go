package proxy

import (
	"context"
	"slices"
	"testing"
)

func TestConnectionsStayOnOneDispatcherUntilItIsBusier(t *testing.T) {
	r := &route{ctx: context.Background(), connCounts: []int{0, 0}}
	previous := &clientConn{}
	for range 5 { // each connection opens just before the proxy sees the previous one close
		conn := &clientConn{}
		if index := r.assign(conn).index; index != 0 {
			t.Fatalf("one client's next connection went to dispatcher %d", index)
		}
		previous.unassign()
		previous = conn
	}
	for range 7 {
		r.assign(&clientConn{})
	}
	if !slices.Equal(r.connCounts, []int{4, 4}) {
		t.Errorf("eight connections are spread as %v", r.connCounts)
	}
}
