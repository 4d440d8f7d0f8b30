"""Builds the sdist, and from it one manylinux wheel each for x86-64 and aarch64.

usage: python tools/build_dist.py [FOLDER]

gcc compiles, so the wheels hold the code that the benchmarks measure. Zig, from PyPI, links,
because it has an old glibc for both processors. So the wheels install on old distributions, and
building them needs no container.
"""

import os
import platform
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MACHINES = ("x86_64", "aarch64")
# The oldest for which numpy has wheels on every Python that we support.
GLIBC = "2.28"


def python(*arguments: str | Path, **variables: str) -> None:
    subprocess.run([sys.executable, *arguments], env=os.environ | variables, check=True)


def output_of(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def check_symbols(library: Path) -> None:
    """A function of a newer glibc would be left for the loader to find, unseen by auditwheel."""
    table = [
        line.split() for line in output_of("readelf", "-W", "--dyn-syms", library).splitlines()
    ]
    needed = [row[7] for row in table if row[4:5] == ["GLOBAL"] and row[6] == "UND"]
    if unknown := [name for name in needed if "@" not in name and "Py" not in name]:
        sys.exit(f"{library.name} needs {', '.join(unknown)}, which glibc {GLIBC} lacks.")


def python_headers(machine: str, work: Path) -> str:
    """The stable ABI is the same on both processors, so this Python's headers serve for both.

    Debian's pyconfig.h only includes the real one from a folder named after the processor.
    """
    name = Path(sysconfig.get_path("include")).name
    real = Path("/usr/include", sysconfig.get_config_var("MULTIARCH") or "", name)
    link = work / f"include/{machine}-linux-gnu" / name
    link.parent.mkdir(parents=True)
    link.symlink_to(real)
    return shlex.quote(f"-I{work / 'include'}")


def build_wheel(sdist: Path, machine: str, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        with tarfile.open(sdist) as archive:
            archive.extractall(work / "source")
        [source] = (work / "source").iterdir()
        tools = {"CC": "gcc"}
        if machine != platform.machine():
            tools = {"CC": f"{machine}-linux-gnu-gcc", "CFLAGS": python_headers(machine, work)}
        # Zig's own runtime would report a CPU without AVX2, whatever the CPU.
        runtime = output_of(tools["CC"], "-print-libgcc-file-name").strip()
        linker = [sys.executable, "-m", "ziglang", "cc", "-target", f"{machine}-linux-gnu.{GLIBC}"]
        python(
            *("-m", "build", "--wheel", "--no-isolation", "--outdir", work / "plain", source),
            _PYTHON_HOST_PLATFORM=f"linux-{machine}",
            LDSHARED=shlex.join([*linker, "-shared", "-s", runtime]),
            **tools,
        )
        for library in source.glob("build/lib*/**/*.so"):
            check_symbols(library)
        [plain] = (work / "plain").iterdir()
        python("-m", "auditwheel", "repair", "--wheel-dir", folder, plain)


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        python("-m", "build", "--sdist", "--no-isolation", "--outdir", name, ROOT)
        [made] = Path(name).iterdir()
        folder.mkdir(parents=True, exist_ok=True)
        sdist = folder / made.name
        sdist.write_bytes(made.read_bytes())
    for machine in MACHINES:
        build_wheel(sdist, machine, folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist")
