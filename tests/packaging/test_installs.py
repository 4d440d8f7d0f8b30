"""Each way to install gives a working library and command, away from the checkout."""

import os
import platform
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.support import builds, needs

pytestmark = pytest.mark.slow

OUTSIDE = {"PYTHONPATH": None, "PIP_DISABLE_PIP_VERSION_CHECK": 1}


def find_python(minors):
    """The first of these versions that is on PATH or in pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    for minor in minors:
        name = f"python3.{minor}"
        for path in filter(None, [*pyenv.glob(f"versions/*/bin/{name}"), shutil.which(name)]):
            if subprocess.run([path, "-c", ""], capture_output=True).returncode == 0:
                return path
    needs.missing(f"Python 3.{minors[-1]} is not installed")


def oldest_dependencies():
    """Each dependency at the first release that pyproject.toml allows."""
    text = (needs.ROOT / "pyproject.toml").read_text()
    listed = re.search(r"^dependencies = \[(.*?)^]", text, re.DOTALL | re.MULTILINE)[1]
    return [each.replace(">=", "==", 1) for each in re.findall(r'"(.*)"', listed)]


def install_and_use(folder, python, *requirements):
    builds.run([python, "-m", "venv", "--without-pip", folder / "venv"])
    return use_environment(folder, *requirements)


def use_environment(folder, *requirements):
    inside = folder / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", inside]
    builds.run([*pip, "install", "--no-compile", *requirements], cwd=folder, env=OUTSIDE)
    job = Path(__file__).with_name("main_job.py")
    return builds.run([inside, job], cwd=folder, env={**OUTSIDE, "PYTHONDONTWRITEBYTECODE": None})


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return builds.copy_checkout(tmp_path_factory.mktemp("checkout"))


@pytest.fixture(scope="module")
def dist(checkout, tmp_path_factory):
    """What `make dist` makes."""
    needs.tool("aarch64-linux-gnu-gcc")
    folder = tmp_path_factory.mktemp("dist")
    shutil.copytree(needs.ROOT / "tools", checkout / "tools")
    builds.run([sys.executable, checkout / "tools/build_dist.py", folder], env=OUTSIDE)
    return folder


@pytest.fixture(scope="module")
def wheel(dist):
    [found] = dist.glob(f"*_{platform.machine()}.whl")
    return found


@pytest.mark.parametrize("machine", ["x86_64", "aarch64"])
def test_one_wheel_serves_every_python(dist, machine):
    [wheel] = dist.glob(f"*_{machine}.whl")
    assert "-cp310-abi3-" in wheel.name
    assert int(re.search(r"manylinux_2_(\d+)", wheel.name)[1]) <= 28
    builds.run([needs.tool("abi3audit"), "--strict", wheel])
    names = zipfile.ZipFile(wheel).namelist()
    source = needs.ROOT / "src"
    data = [source / "v4lkit/py.typed", *source.glob("v4lkit/viewer/static/*")]
    assert {str(path.relative_to(source)) for path in data} <= set(names)
    assert not [name for name in names if name.startswith("v4lkit.libs/") and name[-1] != "/"]
    assert all(name.endswith(".abi3.so") for name in names if name.endswith(".so"))


def test_the_wheel_with_the_oldest_of_everything(wheel, tmp_path):
    output = install_and_use(tmp_path, find_python([10]), wheel, *oldest_dependencies())
    assert re.search(r"Python 3\.10\.\d+, numpy 1\.24\.", output)


def test_the_wheel_with_the_newest_of_everything(wheel, tmp_path):
    assert "numpy 2." in install_and_use(tmp_path, find_python(range(20, 11, -1)), wheel)


def test_the_arm_wheel_under_emulation(dist, tmp_path):
    needs.tool("qemu-aarch64")
    ask = [needs.ROOT / "tests/arm/run", "-c", "import sys; print(sys.prefix)"]
    home = Path(builds.run(ask).splitlines()[-1])
    # An empty environment of the same Python.
    shutil.copytree(home / "bin", tmp_path / "venv/bin")
    shutil.copy(home / "pyvenv.cfg", tmp_path / "venv")
    assert "neon: done" in use_environment(tmp_path, *dist.glob("*_aarch64.whl"))


def test_the_sdist(dist, tmp_path):
    assert "done" in install_and_use(tmp_path, sys.executable, *dist.glob("*.tar.gz"))


def test_a_git_url(checkout, tmp_path):
    git = [needs.tool("git"), "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@test"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        builds.run([*git, *step])
    assert "done" in install_and_use(tmp_path, sys.executable, f"git+{checkout.as_uri()}")
