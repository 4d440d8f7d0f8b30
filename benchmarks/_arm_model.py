"""Runs C under qemu-aarch64, and gives the instructions that it executed to llvm-mca.

The result is a model of the pipeline alone: every load hits the cache and every branch is foreseen.
"""

import ast
import functools
import hashlib
import re
import shutil
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
CACHE = Path.home() / ".cache/v4lkit/arm64"
# LLVM has no model of the Pi 5's Cortex-A76. Neoverse N1 is the same core, made for servers.
CPUS = {"Pi 4": "cortex-a72", "Pi 5": "neoverse-n1"}
MCA = "llvm-mca-19"
_CC = "aarch64-linux-gnu-gcc"
_PACKAGES = ("libyuv-dev", "libjpeg62-turbo-dev")

_MAIN = """
int main(int count, char **arguments)
{
    input_size = fread(input, 1, sizeof input, stdin);
    contenders[atoi(arguments[count - 1])]();
    fwrite(output, 1, sizeof output, stdout);
}
"""
_PRELUDE = """
#include <stdio.h>
#include <stdlib.h>
static _Alignas(64) unsigned char input[1 << 22], output[1 << 22], spare[2][1 << 20];
static size_t input_size;
__attribute__((noipa)) void mark(void) {}
"""


class Contender(NamedTuple):
    """C statements that read `input` (`input_size` bytes), write `output` and may use `spare`.

    `run` is executed twice, and the second time is measured.
    """

    run: str
    setup: str = ""


class Cost(NamedTuple):
    instructions: int
    cycles: dict[str, int]  # for each of CPUS
    output: bytes


def _run(*command: object, **options: object) -> bytes:
    return subprocess.run(
        list(map(str, command)), check=True, stdout=subprocess.PIPE, **options
    ).stdout


def _debian() -> Path:
    """Debian's arm64 builds of the peers, unpacked in the cache and not installed."""
    root = CACHE / "-".join(_PACKAGES)
    if not root.exists():
        work = CACHE / "apt"
        (work / "lists/partial").mkdir(parents=True, exist_ok=True)
        settings = {
            "APT::Architecture": "arm64",
            "APT::Architectures": "arm64",
            "Dir::State::Lists": work / "lists",
            "Dir::State::status": "/dev/null",
            "Dir::Cache": work,
        }
        apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
        _run(*apt, "update")
        _run(*apt, "download", *_PACKAGES, cwd=work)
        for package in work.glob("*.deb"):
            _run("dpkg", "-x", package, work / "unpacked")
        (work / "unpacked").rename(root)
    return root


def _core(folder: Path) -> Path:
    """The C core, compiled with setup.py's flags."""
    settings = ast.parse((ROOT / "setup.py").read_text()).body
    flags = next(
        ast.literal_eval(node.value)
        for node in settings
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "FLAGS"
    )

    def compile_one(source: Path) -> Path:
        name = source.relative_to(ROOT)
        target = folder / "-".join(name.with_suffix(".o").parts)
        _run(_CC, *flags, "-Icsrc/convert", "-c", name, "-o", target, cwd=ROOT)
        return target

    sources = [x for part in ("convert", "jpeg") for x in (ROOT / "csrc" / part).rglob("*.c")]
    with ThreadPoolExecutor(2) as pool:
        _run("aarch64-linux-gnu-ar", "rcs", folder / "core.a", *pool.map(compile_one, sources))
    return folder / "core.a"


class Program:
    """All the contenders in one static executable. `headers` are #included before them."""

    def __init__(self, folder: Path, headers: Sequence[str], contenders: Sequence[Contender]):
        if not shutil.which(MCA):
            _run(ROOT / "tests/install-packages", "llvm-19")
        self._path, debian = folder / "contenders", _debian()
        parts = [_PRELUDE, *(f'#include "{header}"' for header in headers)]
        for index, (run, setup) in enumerate(contenders):
            body = f"{setup}\nfor (int turn = 0; turn < 2; turn++) {{ {run}; mark(); }}"
            parts.append(f"static void contender{index}(void) {{ {body} }}")
        names = ", ".join(f"contender{index}" for index in range(len(contenders)))
        source = self._path.with_suffix(".c")
        source.write_text("\n".join([*parts, f"void (*contenders[])(void) = {{{names}}};", _MAIN]))
        folders = [ROOT / "csrc", debian / "usr/include", debian / "usr/include/aarch64-linux-gnu"]
        _run(
            *(_CC, "-O1", "-fno-strict-aliasing", "-static", *(f"-I{each}" for each in folders)),
            *(source, _core(folder), f"-L{debian}/usr/lib/aarch64-linux-gnu", "-lyuv", "-ljpeg"),
            *("-lm", "-pthread", "-o", self._path),
        )

    @functools.cached_property
    def _code(self) -> dict[int, str]:
        listing = _run("aarch64-linux-gnu-objdump", "-d", "--no-show-raw-insn", self._path).decode()
        found = re.findall(r"^ *([0-9a-f]+):\t([^/\n]*)", listing, re.MULTILINE)
        return {int(address, 16): _for_model(text) for address, text in found}

    def trace(self, index: int, data: bytes) -> tuple[list[str], bytes]:
        """The instructions of a contender's second run, and its output."""
        log = self._path.with_name(f"trace{index}")
        tracing = "-cpu", "cortex-a72", "-d", "in_asm,exec,nochain", "-D", log
        output = _run("qemu-aarch64", *tracing, self._path, index, input=data)
        text = log.read_text()
        log.unlink()
        blocks = {}
        for listing in re.findall(r"^IN:.*\n((?:0x.*\n)+)", text, re.MULTILINE):
            addresses = [int(line.partition(":")[0], 16) for line in listing.splitlines()]
            blocks[addresses[0]] = [self._code[address] for address in addresses]
        second = re.split(r"\] mark\n", text)[1]
        starts = re.findall(r"^Trace .*?/([0-9a-f]+)/.*\n", second, re.MULTILINE)
        return [line for start in starts for line in blocks[int(start, 16)]], output

    def measure(self, index: int, data: bytes) -> Cost:
        trace, output = self.trace(index, data)
        text = "\n".join(["anywhere:", *trace, ""]).encode()
        cycles = {name: _cycles(text, cpu) for name, cpu in CPUS.items()}
        return Cost(len(trace), cycles, output)


def _cycles(text: bytes, cpu: str) -> int:
    """llvm-mca is slow, so its answers are kept."""
    kept = CACHE / MCA / f"{cpu}-{hashlib.sha256(text).hexdigest()}"
    if not kept.exists():
        quiet = "-iterations=1", "-all-views=0", "-summary-view"
        report = _run(MCA, "-mtriple=aarch64", f"-mcpu={cpu}", *quiet, input=text)
        kept.parent.mkdir(exist_ok=True)
        kept.write_bytes(report)
    return int(re.findall(rb"Total Cycles: +(\d+)", kept.read_bytes())[0])


def _for_model(instruction: str) -> str:
    """Rewrites what llvm-mca would overcharge.

    It takes a call for 100 cycles. It makes a load of one lane, or of a list of half registers,
    wait for what those registers held before, which would double some of libyuv's figures. A load
    that fills every lane uses about the same ports, and waits for nothing.
    """
    if re.match(r"(bl|blr|ret)\b", instruction):
        return "b anywhere"
    partial = r"ld(\d)\t(\{.*\.[bhsd]\})\[\d+\](.*)|ld([234])\t(\{.*\.(?:8b|4h|2s)\})(.*)"
    if found := re.match(partial, instruction):
        count, registers, address = (part for part in found.groups() if part)
        whole, by_register = re.sub(r"\.\w+", ".16b", registers), re.sub(r"#\w+", "x18", address)
        return f"ld{count}r {whole}{by_register}"
    # A trace is straight code, so targets mean nothing.
    return re.sub(r"[0-9a-f]+ <.*>", "anywhere", instruction)
