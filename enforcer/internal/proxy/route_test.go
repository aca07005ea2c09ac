package proxy

import (
	"context"
	"slices"
	"testing"
)

func TestConnectionsKeepToOneDispatcherUntilItIsBusier(t *testing.T) {
	r := &route{life: context.Background(), open: []int{0, 0}}
	previous := &userConn{}
	for range 5 { // each opens just before the last is seen to close
		conn := &userConn{}
		if part := r.assign(conn).part; part != 0 {
			t.Fatalf("one user's next connection went to part %d", part)
		}
		previous.leave()
		previous = conn
	}
	for range 7 {
		r.assign(&userConn{})
	}
	if !slices.Equal(r.open, []int{4, 4}) {
		t.Errorf("eight connections are spread as %v", r.open)
	}
}
