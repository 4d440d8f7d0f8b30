"""Tells a file's name from a camera's, for the commands that take either."""

import os
import re
from pathlib import Path


def is_file_name(source: str) -> bool:
    """A name that does not exist is a file's if it has a suffix or a wildcard."""
    if os.path.exists(source):
        return not Path(source).is_char_device()
    return source == "-" or bool(re.search(r"\.[A-Za-z]\w*$|[*?]", source))
