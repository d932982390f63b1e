"""The `pplab` command, and what its subcommands do to the course's files."""
