"""The one call from a lower layer to a higher one, which imports alone cannot make.

`Frame.save` writes files, and the writers are built on `Frame`. So `Frame` knows only this slot,
and the package's `__init__`, which lies above both and always runs first, fills it.
"""

from collections.abc import Callable

load_save: Callable[[], Callable[..., int]]
"""Gives `v4lkit.save`, which is loaded on first use."""
