"""The `v4lkit` command."""

from ._main import main

__all__ = ["main"]
