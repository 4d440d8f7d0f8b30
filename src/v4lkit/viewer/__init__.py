"""Pictures in a browser: `Screen`, and the page that `v4lkit view` serves."""

from ._screen import Screen

__all__ = ["Screen"]
