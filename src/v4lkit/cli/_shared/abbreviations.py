"""Keeps an abbreviation working when a newer option starts the same way."""

from collections.abc import Sequence

# The shortest abbreviation, and after the bar the rest of the option that it stands for.
_KEPT = {
    "info": ("--h|elp", "--s|ize", "--fo|rmat"),
    "set": ("--st|andard",),
    "capture": ("--se|conds", "--e|xact", "--n|o-description", "--p|alette"),
    "convert": ("--n|o-description",),
    "view": ("--format-|from", "--hea|der", "--r|ange", "--t|ransfer"),
}


def spelt_out(argv: Sequence[str]) -> list[str]:
    """The command and its arguments, with each kept abbreviation in full."""
    words = list(argv)
    end = words.index("--") if "--" in words else len(words)
    for index in range(1, end):
        name, equals, value = words[index].partition("=")
        for kept in _KEPT.get(words[0], ()):
            shortest, _, rest = kept.partition("|")
            if name.startswith(shortest) and (shortest + rest).startswith(name):
                words[index] = shortest + rest + equals + value
    return words
