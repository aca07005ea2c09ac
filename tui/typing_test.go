package tui

import "testing"

// BenchmarkKeystroke measures the typing of a character, from the key to the screen that shows its assessment.
func BenchmarkKeystroke(b *testing.B) {
	for name, field := range map[string]string{"guided": "monthly price", "outline": "priority"} {
		b.Run(name, func(b *testing.B) {
			s := openSession(b, starterSite(b, nil), "new.xml")
			if name == "outline" {
				s.press("^g")
			}
			s.goTo(field).typeText("1")
			for b.Loop() {
				s.press("5").View()
				s.press("backspace").View()
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(2*b.N), "ms/key")
		})
	}
}
