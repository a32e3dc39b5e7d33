"""The `cgm` command."""
