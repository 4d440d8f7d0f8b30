"""Records every frame, while a slow job and a browser each get the newest. It needs `view`.

python examples/record_and_watch.py /dev/video0 --frames 900
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor

import v4lkit

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("camera", nargs="?", default="pattern:")
parser.add_argument("--frames", type=int, default=300)
args = parser.parse_args()

with ThreadPoolExecutor() as pool, v4lkit.Camera(args.camera) as cam, v4lkit.Screen() as screen:
    print("Open", screen.url, flush=True)
    for_recording, for_job = cam.reader(backlog=60), cam.reader()
    recording = pool.submit(v4lkit.save, "clip.y4m", for_recording.frames(args.frames))
    while not recording.done():
        rgb = for_job.read()
        time.sleep(0.2)  # Your model goes here.
        screen.show(rgb)
    print(f"Recorded {recording.result()} frames, and lost {for_recording.stats.dropped}.")
    print(f"The slow job saw {for_job.stats.frames}.")
