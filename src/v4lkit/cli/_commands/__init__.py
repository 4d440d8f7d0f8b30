"""The subcommands, with a module for each."""
