package main

import (
	"github.com/spf13/cobra"

	"example.com/esla/internal/records/admin"
)

// adminFlags holds the flags of a command that calls the admin API of a running process.
type adminFlags struct {
	state   stateFlag
	address *string
	format  formatFlag
}

func addAdminFlags(cmd *cobra.Command) adminFlags {
	return adminFlags{
		state: addStateFlag(cmd, "the running process's state `folder`"),
		address: cmd.Flags().String("admin", "",
			"the process's admin `address`, if its state folder is on another host; put its token in ESLA_TOKEN"),
		format: addFormatFlag(cmd, "text"),
	}
}

// client returns a client for the process that the flags name.
func (f adminFlags) client() (*admin.Client, error) {
	if f.state.folder() == "" && *f.address == "" {
		return nil, errNoState
	}
	return admin.NewClient(f.state.folder(), *f.address)
}
