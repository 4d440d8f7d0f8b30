"""Small text files: read however they were saved, and written whole or not at all."""

import codecs
import os
import stat
from contextlib import suppress

from ._errors import FormatError
from ._text import printable

_BY_MARK = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(data: bytes, fallback: str = "utf-8") -> str:
    """Follows a byte-order mark, or else tries UTF-8 and then `fallback`.

    What cannot be decoded becomes U+FFFD.
    """
    encoding = next((name for mark, name in _BY_MARK if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or fallback, "replace")
    return text.lstrip("\ufeff").rstrip("\0\x1a")


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    with open(path, "rb") as file:
        # A buffered read allocates all that it is asked for, so ask for little at a time.
        data = bytearray()
        while len(data) <= limit and (part := file.read(1 << 20)):
            data += part
    if len(data) > limit:
        raise FormatError(f"{printable(path)} is longer than the limit of {limit:,} bytes.")
    return bytes(data)


def read_text(path: str | os.PathLike[str], limit: int) -> str:
    """For text whose meaningful part is ASCII or UTF-8."""
    return decode(read_bytes(path, limit))


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """Writes UTF-8. If that fails, a file that was there is left as it was."""
    data = text.encode()
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as file:
            file.write(data)
        return
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".v4lkit-{os.urandom(6).hex()}")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            os.unlink(draft)
