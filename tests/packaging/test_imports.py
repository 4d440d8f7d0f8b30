import sys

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
