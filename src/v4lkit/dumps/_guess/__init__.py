"""Works out the format of a dump from its bytes. docs/guessing.md describes the method."""

from ._candidates import Guess, guess, guess_source

__all__ = ["Guess", "guess", "guess_source"]
