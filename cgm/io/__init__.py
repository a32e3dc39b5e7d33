"""Graph files in, answers out: each rank reads and writes its own part."""
