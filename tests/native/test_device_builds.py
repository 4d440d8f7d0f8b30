"""The kernel interface compiles for every target, and against old and new kernel headers.

The compiler fixes each struct's layout, but a field's size is declared by us, and cffi would find a
wrong one only on the target itself. So each is checked here too.
"""

import re
import sysconfig

import pytest

from tests.support import builds, kernel_headers
from tests.support.needs import ROOT

pytestmark = pytest.mark.slow

# Python's headers describe this machine. These are the lines that differ on a 32-bit one.
_WORD_SIZED = ("LONG", "VOID_P", "SIZE_T", "UINTPTR_T", "PTHREAD_T")
# What builds on the headers of Linux 4.19 and on those of 6.1 builds on 5.4.
# What we use of all that came after 4.19 and is in 5.4: the request API and metadata output.
# Each row is a header, a pattern, and what goes after its first match.
_CAME_BY_5_4 = [
    ("videodev2.h", r"enum v4l2_buf_type \{", "V4L2_BUF_TYPE_META_OUTPUT = 14,"),
    ("videodev2.h", r"struct v4l2_buffer \{", "__s32 request_fd;"),
    ("videodev2.h", r"struct v4l2_ext_controls \{", "__s32 request_fd;"),
    ("videodev2.h", r"\Z", "#define V4L2_BUF_FLAG_REQUEST_FD 0x00800000"),
    ("videodev2.h", r"\Z", "#define V4L2_CTRL_WHICH_REQUEST_VAL 0x0f010000"),
    ("media.h", r"\Z", "#define MEDIA_IOC_REQUEST_ALLOC _IOR('|', 0x05, int)"),
    ("media.h", r"\Z", "#define MEDIA_REQUEST_IOC_QUEUE _IO('|', 0x80)"),
    ("media.h", r"\Z", "#define MEDIA_REQUEST_IOC_REINIT _IO('|', 0x81)"),
]


def size_checks(ffi):
    from cffi import model

    for key, (struct, _) in ffi._parser._declarations.items():
        if (
            isinstance(struct, model.StructOrUnion)
            and struct.fldnames
            and "$" not in struct.get_c_name()
        ):
            for field, kind, bits, _ in struct.enumfields():
                declared = kind.c_name_with_marker.replace("&", "")
                if bits < 0 and not any(mark in declared for mark in ("$", "[]", "...")):
                    size = f"sizeof((({struct.get_c_name()} *)0)->{field})"
                    yield f'_Static_assert({size} == sizeof({declared}), "{key}.{field}");\n'


@pytest.fixture(scope="module")
def wrapper(tmp_path_factory):
    """The C file that cffi writes, with the checks added."""
    from v4lkit._native import _build

    path = tmp_path_factory.mktemp("wrapper") / "_device.c"
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        ffi = _build.device()
    ffi.emit_c_code(str(path))
    checks = list(size_checks(ffi))
    assert len(checks) > 300
    sizes = "".join(f"#undef SIZEOF_{n}\n#define SIZEOF_{n} __SIZEOF_LONG__\n" for n in _WORD_SIZED)
    path.write_text(f"#include <pyconfig.h>\n{sizes}{path.read_text()}{''.join(checks)}")
    return path


def build(wrapper, folder, target, family, flags=()):
    builds.compile_part("device", folder, target, family, flags)
    includes = ["-Icsrc/device", f"-I{sysconfig.get_path('include')}"]
    strict = ["-Werror=incompatible-pointer-types", "-Werror=implicit-function-declaration"]
    command = [*target.compiler(family), *flags, *includes, *strict, "-fsyntax-only", wrapper]
    builds.run(command, cwd=ROOT)


@pytest.mark.parametrize("family", ["gcc", "clang"])
@pytest.mark.parametrize("target", builds.TARGETS)
def test_it_builds(wrapper, tmp_path, target, family):
    build(wrapper, tmp_path, builds.TARGETS[target], family)


def test_it_builds_against_old_headers(wrapper, tmp_path):
    include = kernel_headers.unpack(kernel_headers.OLDEST, tmp_path)
    for name, pattern, addition in _CAME_BY_5_4:
        header = include / "linux" / name
        header.write_text(re.sub(pattern, rf"\g<0>\n{addition}\n", header.read_text(), count=1))
    flags = ["-isystem", include]
    for target in ("x86-64", "arm"):
        build(wrapper, tmp_path, builds.TARGETS[target], "gcc", flags)


def test_what_we_declare_for_old_headers_is_what_new_ones_have(wrapper, tmp_path):
    flags = ["-isystem", kernel_headers.unpack(kernel_headers.NEWEST, tmp_path)]
    build(wrapper, tmp_path, builds.TARGETS["x86-64"], "gcc", flags)
    printed = []
    for each in ([], flags):
        source, program = ROOT / "tests/native/recent_layouts.c", tmp_path / "layouts"
        builds.run(["gcc", *each, f"-I{ROOT}/csrc/device", source, "-o", program])
        printed.append(builds.run([program]))
    assert printed[0] == printed[1] != ""
