"""One module for each subcommand. Heavy imports stay inside `command`, so that --help is quick."""
