"""The cffi modules, as setup.py builds them. Paths are relative to the project's root."""

from pathlib import Path

from cffi import FFI

_GUARDS = ("#ifndef", "#define VK_PARAMS", "#define VK_BAYER_PARAMS", "#include", "#endif")


def _files(root: str, parts: list[str], pattern: str) -> list[Path]:
    return [path for part in parts for path in sorted(Path(root, part).rglob(pattern))]


def _module(parts: list[str], headers: list[Path]) -> FFI:
    """Joins declarations/PART/*.h to the code in csrc/PART. The first part gives the name."""
    name = parts[0]
    declarations = _files("src/v4lkit/_native/declarations", parts, "*.h")
    ffi = FFI()
    # Kernel parameters are plain structs, so their headers serve as they are.
    declarations += _files("csrc", parts, "params.h")
    lines = [line for path in declarations for line in path.read_text().splitlines()]
    ffi.cdef("\n".join(line for line in lines if not line.startswith(_GUARDS)))
    ffi.set_source(
        f"v4lkit._native._{name}",
        "".join(f'#include "{header.name}"\n' for header in headers)
        # The core is built with hidden visibility; Python must still find the module's entry.
        + f'__attribute__((visibility("default"))) PyObject *PyInit__{name}(void);\n',
        sources=[str(path) for path in _files("csrc", parts, "*.c")],
        depends=[str(path) for path in _files("csrc", parts, "*.h")],
        include_dirs=[f"csrc/{part}" for part in parts],
        libraries=["m", "pthread"],
    )
    return ffi


def device() -> FFI:
    return _module(["device"], sorted(Path("csrc/device").glob("*.h")))


def convert() -> FFI:
    return _module(["convert", "jpeg"], [Path("csrc/convert/convert.h"), Path("csrc/jpeg/jpeg.h")])
