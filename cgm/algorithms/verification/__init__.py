"""Checks certificates against a graph. It trusts the primitives, and no code that finds certificates."""
