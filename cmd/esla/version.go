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

// version is set at link time by packaging/build.
var version string

func currentVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(version, info.Main.Version, "(devel)")
	}
	return cmp.Or(version, "(devel)")
}

// versionInfo is the result of the version command.
type versionInfo struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	// Documents, Generated and Ledger are the versions of those formats.
	Documents int `json:"documents"`
	Generated int `json:"generated"`
	Ledger    int `json:"ledger"`
}

func (v versionInfo) String() string {
	return fmt.Sprintf("esla %s, built with %s for %s\nformats: documents %d, generated files %d, ledger %d\n",
		v.Version, v.Go, v.Platform, v.Documents, v.Generated, v.Ledger)
}

func newVersion() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Show the versions of esla and of the formats that it writes",
		Args:  withUsage(cobra.NoArgs),
	}
	format := addFormatFlag(cmd, "text")
	cmd.RunE = func(*cobra.Command, []string) error {
		info := versionInfo{
			Version:   currentVersion(),
			Go:        runtime.Version(),
			Platform:  runtime.GOOS + "/" + runtime.GOARCH,
			Documents: schema.Version,
			Generated: config.Version,
			Ledger:    ledger.Version,
		}
		return format.print(info, info.String())
	}
	return cmd
}
