"""The cffi modules, as setup.py builds them. Paths are relative to the project's root."""

from pathlib import Path

from cffi import FFI

_GUARDS = ("#ifndef", "#define VK_PARAMS", "#define VK_BAYER_PARAMS", "#include", "#endif")


def _module(name: str, headers: list[Path]) -> FFI:
    """Joins declarations/NAME/*.h to the code in csrc/NAME."""
    code = Path("csrc", name)
    declarations = sorted(Path("src/v4lkit/_native/declarations", name).glob("*.h"))
    ffi = FFI()
    # Kernel parameters are plain structs, so their headers serve as they are.
    declarations += sorted(code.rglob("params.h"))
    lines = [line for path in declarations for line in path.read_text().splitlines()]
    ffi.cdef("\n".join(line for line in lines if not line.startswith(_GUARDS)))
    ffi.set_source(
        f"v4lkit._native._{name}",
        "".join(f'#include "{header.name}"\n' for header in headers)
        # The core is built with hidden visibility; Python must still find the module's entry.
        + f'__attribute__((visibility("default"))) PyObject *PyInit__{name}(void);\n',
        sources=sorted(str(path) for path in code.rglob("*.c")),
        depends=sorted(str(path) for path in code.rglob("*.h")),
        include_dirs=[str(code)],
        libraries=["m", "pthread"],
    )
    return ffi


def device() -> FFI:
    return _module("device", sorted(Path("csrc/device").glob("*.h")))


def convert() -> FFI:
    return _module("convert", [Path("csrc/convert/convert.h")])
