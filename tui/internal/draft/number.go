package draft

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"example.com/esla/model/quantity"
)

// oneThousandsComma matches the start of a number such as 1,500, which a document may not have: in much of the world
// it means one and a half.
var oneThousandsComma = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}($|[^\d.,])`)

// asMeant returns typed text in the spelling that a document needs for it. The editor can be more lenient than a file,
// because it shows the user at once how it has read the text.
//
// In a field for a percentage, a bare number from 1 up is a percentage. In a field whose values are usually whole
// numbers, a comma before three digits groups thousands.
func (d *Draft) asMeant(field Part, text string) string {
	example := d.ExampleOf(field)
	switch {
	case example == "" || !d.TypeOf(field).Ordered():
		return text
	case strings.HasSuffix(example, "%"):
		if number, err := quantity.ParseRatio(text); err == nil && number >= quantity.One {
			return text + "%"
		}
	case !strings.Contains(example, ".") && oneThousandsComma.MatchString(text):
		return strings.Replace(text, ",", "", 1)
	}
	return text
}

// withThousands returns a whole number with its digits in groups, and any other text unchanged.
func withThousands(text string) string {
	number, err := strconv.Atoi(text)
	if err != nil {
		return text
	}
	return message.NewPrinter(language.English).Sprint(number)
}
