// Package mail words reports as mails, and takes them from the ledger's outbox to an
// SMTP server or to files.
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

// Message is a report: a sentence, and some things with their values.
type Message struct {
	Subject, Lead      string
	Rows               [][2]string
	Customer, Provider string
}

// Mail readers keep only the styles that are on the elements.
var page = template.Must(template.New("").Parse(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{{.Subject}}</title></head>
<body style="font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1c2127; max-width: 40em">
<p>To {{.Customer}},</p>
<p>{{.Lead}}</p>
<table style="border-collapse: collapse">
{{- range .Rows}}
<tr><th scope="row" style="text-align: left; vertical-align: top; color: #5c6670; padding: 4px 16px 4px 0; border-top: 1px solid #d9dee3">{{index . 0}}</th>
<td style="padding: 4px 0; border-top: 1px solid #d9dee3">{{index . 1}}</td></tr>
{{- end}}
</table>
<p>{{.Provider}}</p>
</body></html>
`))

// Render gives the letter as text and as HTML.
func (l Message) Render(from, to string, date time.Time) record.Message {
	var text, html strings.Builder
	fmt.Fprintf(&text, "To %s,\n\n%s\n\n", escape.Line(l.Customer), escape.Line(l.Lead))
	for _, row := range l.Rows {
		fmt.Fprintf(&text, "  %-23s %s\n", escape.Line(row[0])+":", escape.Line(row[1]))
	}
	fmt.Fprintf(&text, "\n%s\n", escape.Line(l.Provider))
	_ = page.Execute(&html, l) // which has only text, and cannot fail to write
	id := date.UTC().Format("20060102T150405Z") + "-" + strings.ToLower(rand.Text()[:12])
	return record.Message{ID: id, Date: date, From: from, To: to, Subject: escape.Line(l.Subject), Text: text.String(), HTML: html.String()}
}
