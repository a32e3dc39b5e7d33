"""Reachability in planar digraphs, after Guattery and Miller. Start reading at contraction.py."""
