"""What the subcommands share: arguments, inputs, tables and progress."""
