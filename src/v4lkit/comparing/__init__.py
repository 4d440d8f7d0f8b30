"""How two pictures, clips or dumps differ."""

from ._compare import Comparison, compare
from ._figures import Difference, FrameComparison, PlaneComparison

__all__ = ["Comparison", "Difference", "FrameComparison", "PlaneComparison", "compare"]
