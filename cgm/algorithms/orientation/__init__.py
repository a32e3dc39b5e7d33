"""Orientations with low out-degree, after Chrobak and Eppstein. Start reading at `driver.orient`."""

from cgm.algorithms.orientation.driver import Orientation, orient
from cgm.algorithms.orientation.types import Arcs, Unorientable

__all__ = ["Arcs", "Orientation", "Unorientable", "orient"]
