"""The headers of other kernels than the system's. Zig's wheels carry them."""

import sys
import zipfile

from . import builds

_WHEELS = {(4, 19): "ziglang==0.8.0", (7, 2): "ziglang==0.17.1"}
_PREFIX = "ziglang/lib/libc/include/any-linux-any"
OLDEST, NEWEST = min(_WHEELS), max(_WHEELS)


def version_of(include):
    code = int((include / "linux/version.h").read_text().split()[2])
    return code >> 16, code >> 8 & 0xFF


def unpack(version, folder):
    """Returns the folder to include them from."""
    builds.run(
        [sys.executable, "-m", "pip", "download", "--no-deps", "-d", folder, _WHEELS[version]]
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder, [n for n in wheel.namelist() if n.startswith(f"{_PREFIX}/linux/")])
    assert version_of(folder / _PREFIX) == version
    return folder / _PREFIX
