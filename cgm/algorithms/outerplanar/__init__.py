"""Outerplanarity, after Nakayama and Masuyama, "A Near Optimal Parallel Algorithm for Recognizing
Outerplanar Graphs"."""
