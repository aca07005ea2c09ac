package dispatcher

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
)

const (
	idBytes        = 8
	signatureBytes = 16
)

// token returns a session's ID, signed with a key that only this service on this dispatcher has.
func (s *Service) token(id uint64) string {
	encodedID := binary.BigEndian.AppendUint64(nil, id)
	mac := hmac.New(sha256.New, s.tokenKey)
	mac.Write(encodedID)
	signed := mac.Sum(encodedID)
	return base64.RawURLEncoding.EncodeToString(signed[:idBytes+signatureBytes])
}

// SessionID returns the ID in a token that this service issued on this dispatcher, or 0 for any other text.
func (s *Service) SessionID(token string) uint64 {
	if !s.HasSessions() {
		return 0
	}
	raw, err := base64.RawURLEncoding.DecodeString(token)
	if err != nil || len(raw) < idBytes {
		return 0
	}
	id := binary.BigEndian.Uint64(raw)
	if !hmac.Equal([]byte(token), []byte(s.token(id))) {
		return 0
	}
	return id
}

// HasSessions reports whether the service's clients are admitted by the session.
func (s *Service) HasSessions() bool { return s.tokenKey != nil }
