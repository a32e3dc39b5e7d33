"""Straight-line drawings. They are made on one rank; `layouts.draw` is the driver."""
