import sys

import pytest

import v4lkit
from tests.support import builds, needs

LIST_NEW_PACKAGES = """
import sys, numpy
before = set(sys.modules)
import v4lkit
{}
print(*{{name.partition(".")[0] for name in set(sys.modules) - before}})
"""


def packages_loaded_by(code):
    names = builds.run([sys.executable, "-c", LIST_NEW_PACKAGES.format(code)]).split()
    return set(names) - {"v4lkit"}


def test_capturing_and_converting_load_no_other_library():
    loaded = packages_loaded_by("with v4lkit.Camera('pattern:') as camera: camera.read()")
    of_python = {"typing_extensions"} if sys.version_info < (3, 11) else {"_missing_stdlib_info"}
    assert loaded - sys.stdlib_module_names - {"numpy"} - of_python == {"_cffi_backend"}
    assert "asyncio" not in loaded


def test_the_two_versions_agree():
    assert f'\nversion = "{v4lkit.__version__}"\n' in (needs.ROOT / "pyproject.toml").read_text()


@pytest.mark.parametrize(
    ("first_call", "printed"),
    [
        ("v4lkit.PixelFormat.find('yuy2')", "YUYV"),
        ("v4lkit.pixel_formats()[0].find('yuy2')", "YUYV"),
        ("pickle.loads(pickle.dumps(v4lkit.pixel_formats()[0])) in v4lkit.pixel_formats()", "True"),
    ],
)
def test_a_first_call_finds_all_that_it_needs(first_call, printed):
    program = f"import pickle, v4lkit; print({first_call})"
    assert builds.run([sys.executable, "-c", program]).strip() == printed
