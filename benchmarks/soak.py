"""10,000 frames and 500 open/close cycles on vivid. Fails if anything leaks."""

# ruff: noqa: E402
import _guest

_guest.enter()

import ctypes
import gc
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import v4lkit

FRAMES, CYCLES, CAMERAS = 10_000, 500, 4
MODE = {"size": (320, 180), "fps": 60, "pixel_format": "GREY", "timeout": 60}
METHODS = ("mmap", "userptr", "dmabuf", "read")
# The allocators' own caches move a little. A leak of even 32 bytes a frame, or of one small
# object a cycle, is well past these.
SLACK = {"Descriptors": 0, "Shared mappings": 0, "C heap, bytes": 100_000, "Python objects": 250}


class MallocInfo(ctypes.Structure):
    _fields_ = [(f"field{n}", ctypes.c_size_t) for n in range(10)]


def census():
    gc.collect()
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = MallocInfo
    heap = mallinfo()
    maps = Path("/proc/self/maps").read_text().splitlines()
    shared = sum(line.split()[1].endswith("s") for line in maps)
    del maps
    sys._clear_type_cache()
    mapped, in_use = heap.field4, heap.field7
    counts = (len(os.listdir("/proc/self/fd")), shared, mapped + in_use, sys.getallocatedblocks())
    return dict(zip(SLACK, counts, strict=True))


def growth(step, count):
    """What `count` steps add, once the first steps have filled every cache."""
    for number in range(count // 25):
        step(number)
    # Python's table of interned strings takes a larger size, once, after enough have come and gone.
    for number in range(100_000):
        sys.intern(f"passing {number}")
    census()
    before = census()
    for number in range(count):
        step(number)
    return {name: value - before[name] for name, value in census().items()}


def stream(nodes):
    """One camera for each I/O method. Frames are held in bursts, so that some are copied."""
    with ExitStack() as stack:
        cameras = [
            stack.enter_context(v4lkit.Camera(node, io=io, **MODE))
            for node, io in zip(nodes, METHODS, strict=True)
        ]
        held = []

        def step(number):
            held.append(next(cameras[number % CAMERAS].frames()))
            if len(held) == 40:
                held.clear()

        return growth(step, FRAMES)


def cycle(nodes):
    """Each cycle's frame outlives its camera."""

    def step(number):
        with v4lkit.Camera(nodes[0], io=METHODS[number % len(METHODS)], **MODE) as camera:
            frame = next(camera.frames())
        frame.tobytes()

    return growth(step, CYCLES)


def main():
    subprocess.run(["rmmod", "vivid"], check=True)
    each = {"multiplanar": "1,2,1,2", "node_types": ",".join(["0x1"] * CAMERAS)}
    options = [f"{name}={value}" for name, value in each.items()]
    subprocess.run(["modprobe", "vivid", f"n_devs={CAMERAS}", *options], check=True)
    nodes = [info.path for info in v4lkit.cameras() if info.driver == "vivid"]
    print(f"| After | {' | '.join(SLACK)} |\n|---|{'--:|' * len(SLACK)}")
    leaked = False
    for job, title in ((stream, f"{FRAMES:,} frames"), (cycle, f"{CYCLES} open/close cycles")):
        found = job(nodes)
        print(f"| {title} | {' | '.join(f'{n:,}' for n in found.values())} |")
        leaked |= any(found[name] > SLACK[name] for name in SLACK)
    return leaked


if __name__ == "__main__":
    sys.exit(main())
