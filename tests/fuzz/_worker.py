"""One run of Atheris. It goes on after an exception, and keeps one input for each place."""

import difflib
import sys
import traceback
from pathlib import Path

import atheris

from tests import fuzz

name, folder, seconds = sys.argv[1], Path(sys.argv[2]), sys.argv[3]
# Looking for near names to put in a message would take nine tenths of the time.
difflib.get_close_matches = lambda *_, **__: []
# Running the seeds loads what v4lkit imports on first use.
with atheris.instrument_imports(include=["v4lkit"]):
    target = fuzz.load(name)
    for index, seed in enumerate(target.SEEDS):
        fuzz.accepts(target, seed)
        (folder / f"corpus/seed-{index}").write_bytes(seed)
words = ("".join(f"\\x{byte:02x}" for byte in word) for word in getattr(target, "WORDS", [b"0"]))
(folder / "words").write_text("".join(f'"{word}"\n' for word in words))
places = set()


def run_one(data):
    try:
        fuzz.accepts(target, data)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "/src/v4lkit/" in frame.filename] or frames
        place = f"{type(error).__name__}-{Path(ours[-1].filename).stem}-{ours[-1].lineno}"
        if place not in places:
            places.add(place)
            (folder / f"fault-{place}").write_bytes(data)
            print(f"FAULT {folder}/fault-{place}", traceback.format_exc(-20), sep="\n", flush=True)


options = {
    "max_total_time": seconds,
    "max_len": 8192,
    "timeout": 25,
    "rss_limit_mb": 2048,
    "dict": folder / "words",
    "artifact_prefix": f"{folder}/fault-",
    "report_slow_units": 25,
    "print_final_stats": 1,
}
arguments = [f"-{option}={value}" for option, value in options.items()]
atheris.Setup([name, *arguments, str(folder / "corpus")], run_one)
atheris.Fuzz()
