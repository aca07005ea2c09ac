package proxy

import (
	"errors"
	"io"
	"net/http"
	"time"

	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/gate"
)

// RoundTrip sends the request to a server, when its turn comes. It goes on to
// another if that cannot be reached and, once, if it gives no answer to a request
// that is safe to repeat.
func (e *exchange) RoundTrip(r *http.Request) (*http.Response, error) {
	var last error
	for mayRepeat := gate.Repeatable(r); ; {
		// While a request waits, one who has only finished sending is taken to have gone.
		address, err := e.visit.Await(e.request.Context(), func() bool {
			finished, _ := hungUp(e.user.TCPConn)
			return finished
		})
		if errors.Is(err, dispatcher.ErrNoServer) {
			return nil, last
		}
		if err != nil {
			return nil, err
		}
		response, err := e.send(r, address)
		if err == nil && r.Context().Err() != nil {
			response.Body.Close()
			err = r.Context().Err()
		}
		last = err
		if err == nil {
			e.visit.Answered(response.StatusCode < http.StatusInternalServerError)
			return response, nil
		}
		userLeft := r.Context().Err() != nil || e.userFailed.Load()
		if unreachable, failed := errors.AsType[*unreachableError](err); failed && !userLeft {
			e.visit.Unreachable(unreachable.cause)
			continue
		}
		e.visit.Unanswered(userLeft)
		if userLeft || !mayRepeat {
			return nil, err
		}
		mayRepeat = false // or a request that kills servers would go round them all
	}
}

func (e *exchange) send(r *http.Request, address string) (*http.Response, error) {
	attempt := *r
	url := *r.URL
	url.Host, attempt.URL = address, &url
	if r.Body != nil {
		e.uploading.Store(true)
		attempt.Body = &upload{r.Body, e}
	}
	return e.web.client.send(e.service.Context(), &attempt)
}

// upload is a request's body. A failed attempt closes it, which must leave it
// open for the next.
type upload struct {
	body     io.Reader
	exchange *exchange
}

func (u *upload) Read(p []byte) (int, error) {
	e := u.exchange
	// A deadline would outlast the body, and cut the watch that net/http then keeps on the user.
	giveUp := time.AfterFunc(e.user.patience, e.user.reset)
	n, err := u.body.Read(p)
	giveUp.Stop()
	e.visit.Restart()
	if err == io.EOF {
		e.uploading.Store(false)
	} else if err != nil {
		e.userFailed.Store(true)
	}
	return n, err
}

func (*upload) Close() error { return nil }
