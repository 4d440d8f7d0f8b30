"""What the other packages may use of comparing, beyond its public names."""

from ._compare import compared_pairs
from ._pair import Pair
