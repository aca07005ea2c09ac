package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/schema"
)

// version is set by packaging/build.
var version string

func currentVersion() string {
	if info, known := debug.ReadBuildInfo(); known {
		return cmp.Or(version, info.Main.Version, "(devel)")
	}
	return cmp.Or(version, "(devel)")
}

func newVersion() *cobra.Command {
	cmd := &cobra.Command{Use: "version", Short: "Show esla's version, and those of the formats that it writes", Args: takes(cobra.NoArgs)}
	format := addFormatFlag(cmd, "text")
	cmd.RunE = func(*cobra.Command, []string) error {
		v := struct {
			Version   string `json:"version"`
			Go        string `json:"go"`
			Platform  string `json:"platform"`
			Documents int    `json:"documents"`
			Generated int    `json:"generated"`
			Ledger    int    `json:"ledger"`
		}{currentVersion(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, schema.Version, config.Version, ledger.Version}
		return answer(format, v, fmt.Sprintf("esla %s, built with %s for %s\nformats: documents %d, generated files %d, ledger %d\n", v.Version, v.Go, v.Platform, v.Documents, v.Generated, v.Ledger))
	}
	return cmd
}
