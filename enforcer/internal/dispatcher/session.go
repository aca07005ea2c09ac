package dispatcher

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"time"
)

// token is a session's number, signed with a key that only this part of the service has.
func (s *Service) token(id uint64) string {
	number := binary.BigEndian.AppendUint64(nil, id)
	mac := hmac.New(sha256.New, s.key)
	mac.Write(number)
	return base64.RawURLEncoding.EncodeToString(mac.Sum(number)[:len(number)+16])
}

func (s *Service) sessionID(token string) (id uint64, signed bool) {
	raw, err := base64.RawURLEncoding.DecodeString(token)
	if s.sessions == nil || err != nil || len(raw) < 8 {
		return 0, false
	}
	id = binary.BigEndian.Uint64(raw)
	return id, hmac.Equal([]byte(token), []byte(s.token(id)))
}

// HasSessions reports whether the service's users are admitted by the session.
func (s *Service) HasSessions() bool { return s.sessions != nil }

// Issued reports whether a token is one that this part of the service gave out.
func (s *Service) Issued(token string) bool {
	_, signed := s.sessionID(token)
	return signed
}

// resume puts the visit in the session that a token is of, or in the one that followed that.
func (v *Request) resume(token string) {
	s := v.service
	id, signed := s.sessionID(token)
	if !signed {
		return
	}
	s.pool.mu.Lock()
	v.shown = id
	v.session = s.sessions.Resume(id, time.Now())
	s.pool.mu.Unlock()
	if v.session != nil && v.session.ID != id {
		v.NewToken = s.token(v.session.ID)
	}
}

// open starts the visit's session, if its service has them and it is in none.
func (v *Request) open() *Refusal {
	s := v.service
	if s.sessions == nil || v.session != nil {
		return nil
	}
	s.pool.mu.Lock()
	v.session = s.sessions.Resume(v.shown, time.Now())
	if v.session == nil { // another request may have just opened it
		v.session = s.sessions.Open(v.shown, time.Now())
	}
	full := s.pool.book.Full()
	s.pool.mu.Unlock()
	switch {
	case v.session != nil:
		v.NewToken = s.token(v.session.ID)
		return nil
	case full:
		return s.busy("the dispatcher has as many user sessions as its SessionLimit allows")
	}
	refusal := s.busy("the service is taking no more user sessions for now")
	refusal.agreed = true
	return refusal
}

// InSession reports whether the visit is of an accepted session, and so must be served.
func (v *Request) InSession() bool { return v.session != nil }
