"""A command's dealings with its terminal: output, progress, signals and exit codes."""
