"""The SPMD algorithms. They work on dense vertex ids, and know nothing of files or labels."""
