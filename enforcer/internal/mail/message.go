// Package mail renders customers' reports as mails, and delivers the mails in the ledger's outbox to an SMTP server,
// or to files if the farm has no server.
package mail

import (
	"crypto/rand"
	"fmt"
	"html/template"
	"strings"
	"time"

	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/records/record"
)

// Message is the content of a report to a customer: an opening sentence, Lead, and a table of labels and values.
type Message struct {
	Subject, Lead      string
	Rows               [][2]string
	Customer, Provider string
}

// htmlBody has inline styles, because mail clients discard style sheets.
var htmlBody = template.Must(template.New("").Parse(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{{.Subject}}</title></head>
<body style="font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1c2127; max-width: 40em">
<p>To {{.Customer}},</p>
<p>{{.Lead}}</p>
<table style="border-collapse: collapse">
{{- range .Rows}}
<tr><th scope="row" style="text-align: left; vertical-align: top; color: #5c6670; ` +
	`padding: 4px 16px 4px 0; border-top: 1px solid #d9dee3">{{index . 0}}</th>
<td style="padding: 4px 0; border-top: 1px solid #d9dee3">{{index . 1}}</td></tr>
{{- end}}
</table>
<p>{{.Provider}}</p>
</body></html>
`))

// Render returns the message as a mail with a new ID, in plain text and in HTML.
func (m Message) Render(from, to string, date time.Time) record.Message {
	var text, html strings.Builder
	fmt.Fprintf(&text, "To %s,\n\n%s\n\n", escape.Line(m.Customer), escape.Line(m.Lead))
	for _, row := range m.Rows {
		fmt.Fprintf(&text, "  %-23s %s\n", escape.Line(row[0])+":", escape.Line(row[1]))
	}
	fmt.Fprintf(&text, "\n%s\n", escape.Line(m.Provider))
	_ = htmlBody.Execute(&html, m) // The fields are all text and the output is in memory, so this cannot fail.
	id := date.UTC().Format("20060102T150405Z") + "-" + strings.ToLower(rand.Text()[:12])
	return record.Message{
		ID:      id,
		Date:    date,
		From:    from,
		To:      to,
		Subject: escape.Line(m.Subject),
		Text:    text.String(),
		HTML:    html.String(),
	}
}
