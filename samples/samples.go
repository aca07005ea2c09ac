// Package samples holds the sample site that is built into the demo.
package samples

import "embed"

// FourFirms has the folder four-firms.
//
//go:embed four-firms
var FourFirms embed.FS
