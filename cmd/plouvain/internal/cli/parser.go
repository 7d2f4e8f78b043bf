package cli

import urfave "github.com/urfave/cli/v2"

// The types of the flag parser, so that a command imports only one package named cli.
//
//nolint:revive // the parser documents them
type (
	Command         = urfave.Command
	Context         = urfave.Context
	Flag            = urfave.Flag
	BoolFlag        = urfave.BoolFlag
	DurationFlag    = urfave.DurationFlag
	Float64Flag     = urfave.Float64Flag
	Int64Flag       = urfave.Int64Flag
	IntFlag         = urfave.IntFlag
	StringFlag      = urfave.StringFlag
	StringSliceFlag = urfave.StringSliceFlag
	Uint64Flag      = urfave.Uint64Flag
)
