"""Limit equilibrium of a slope's cross-section, by slices on circular surfaces."""

from .analysis import TRIALS, Analysis, Critical, analyse
from .equilibrium import BISHOP, METHODS, MORGENSTERN_PRICE
from .section import Layer, Section

__all__ = ["BISHOP", "METHODS", "MORGENSTERN_PRICE", "TRIALS", "Analysis", "Critical", "Layer", "Section", "analyse"]
