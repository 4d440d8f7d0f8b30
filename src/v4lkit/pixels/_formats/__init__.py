"""The format table, the formats' names, and one frame's layout and colour."""

# It completes `PixelFormat`, so it must be loaded whichever module is asked for first.
from . import names as names
