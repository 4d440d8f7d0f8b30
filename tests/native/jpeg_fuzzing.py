"""Builds the JPEG decoder without Python. Run as a module, it fuzzes the decoder with coverage:

python -m tests.native.jpeg_fuzzing SECONDS
"""

import itertools
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import builds, needs
from tests.support.jpeg_writer import SAMPLINGS, TABLES, extreme, written
from tests.support.jpegs import END, before_each_restart, encoded, photo, without_tables

X86 = builds.TARGETS["x86-64"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-wrapv"]
CORPUS = Path.home() / ".cache/v4lkit/fuzz/jpeg-decoder"
_RUNNER = ("plan", "pool", "run", "scratch", "stream", "strips")


def samples():
    """Valid files that between them take every path of the decoder."""
    intervals, tables = itertools.cycle([0, 3, 0, 1, 17]), itertools.cycle(TABLES)
    files = [written(139, 35, x, interval=next(intervals), tables=next(tables)) for x in SAMPLINGS]
    files += [written(40, 24, overruns=True), written(9, 7, "4:2:0")]
    for sampling, rows in itertools.product(["4:2:2", "4:2:0"], [0, 1]):
        file = encoded(photo(264, 96), quality=75, subsampling=sampling, restart_marker_rows=rows)
        files.append(without_tables(file) if rows else file)
    return files


def extremes():
    """Coefficients that overflow, for which libjpeg-turbo has no one result."""
    return [written(136, 16, blocks=extreme, quantizer=q, interval=2) for q in (1, 255, 40_000)]


def padded(file):
    """With zeros to spare after each interval, most damage still decodes."""
    return before_each_restart(file[:-2], bytes(40)) + bytes(300) + END


def compile_decoder(folder, target, family, flags):
    """The decoder, the plan runner and only those kernels that finish a JPEG picture."""
    dispatch = (needs.ROOT / "csrc/convert/dispatch.c").read_text()
    dispatch, found = re.subn(r"(#define MODULES\(X\))(.*\\\n)*.*", r"\1 X(jfif)", dispatch)
    assert found == 1
    (folder / "dispatch.c").write_text(dispatch)
    sources = [*builds.sources_in("jpeg"), *builds.sources_in("convert/kernels/jfif")]
    sources += [folder / "dispatch.c", *(Path(f"csrc/convert/{name}.c") for name in _RUNNER)]
    return builds.compile_sources(sources, folder, target, family, [*flags, "-Icsrc/convert"])


def link_fuzzer(objects, flags):
    flags = [*flags, "-fsanitize=fuzzer", "-ljpeg"]
    return builds.link_check("jpeg_fuzz", objects, X86, "clang", flags)


def save(files, folder):
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{index}.jpg" for index in range(len(files))]
    for path, file in zip(paths, files, strict=True):
        path.write_bytes(file)
    return paths


def main(seconds):
    files = samples() + extremes()
    save([*files, *map(padded, files)], CORPUS)
    flags = ["-O2", "-g", "-DVK_QUICK_TO_COMPILE", *SANITIZERS, "-fsanitize=fuzzer-no-link"]
    # Tracing comparisons would make the inner loops many times slower.
    flags.append("-fno-sanitize-coverage=trace-cmp")
    with tempfile.TemporaryDirectory() as folder:
        program = link_fuzzer(compile_decoder(Path(folder), X86, "clang", flags), SANITIZERS)
        options = [f"-max_total_time={seconds}", "-max_len=12000", "-timeout=60"]
        return subprocess.call(["setarch", "-R", program, CORPUS, *options])


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
