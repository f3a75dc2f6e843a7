"""Plots and animations, in one style."""

from .._curves import COLOURS
from .movie import Movie
from .style import PALETTE, curve, literal, panels, shared_legend, use_style

__all__ = [
    "COLOURS",
    "PALETTE",
    "Movie",
    "curve",
    "literal",
    "panels",
    "shared_legend",
    "use_style",
]
