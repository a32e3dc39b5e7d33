"""One module per command, with `EXAMPLES`, `add_arguments(parser)` and `run(job)`."""
