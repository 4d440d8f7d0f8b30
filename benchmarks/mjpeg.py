"""MJPEG beside libjpeg-turbo, FFmpeg and OpenCV. docs/performance-mjpeg.md describes the method."""

import contextlib
import io
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import av
import cv2
import numpy as np
import simplejpeg
from _timing import cpu_name, table
from PIL import Image

import v4lkit

DATA = Path(
    os.environ.get("V4LKIT_TEST_DATA") or Path(__file__).absolute().parents[2] / "shared/data"
)
ROUNDS, CALLS_PER_TURN = 11, 3
TENSOR = 640, 640
PEERS = "libjpeg-turbo", "FFmpeg", "OpenCV"

Decode = Callable[[bytes], np.ndarray]


@dataclass(frozen=True)
class Stream:
    name: str
    frames: list[bytes]

    @property
    def format(self) -> v4lkit.Format:
        with Image.open(io.BytesIO(self.frames[0])) as image:
            return v4lkit.Format("MJPEG", *image.size)


def webcam(name: str, file: str) -> Stream:
    data = (DATA / "mjpeg" / file).read_bytes()
    return Stream(name, [data[: data.index(b"\xff\xd9") + 2]])


def cars() -> Stream:
    frames = (DATA / "mjpeg/cars_320x240.mjpeg").read_bytes().split(b"\xff\xd9")[:-1]
    return Stream("320x240 clip, 4:2:0, new tables", [frame + b"\xff\xd9" for frame in frames])


def photographs() -> Image.Image:
    """Nine Kodak photographs side by side, since enlarging one would take away its detail."""
    sheet = Image.new("RGB", (1920, 1080))
    for index, number in enumerate((1, 3, 5, 7, 11, 13, 15, 21, 23)):
        with Image.open(DATA / f"kodak/kodim{number:02}.png") as image:
            sheet.paste(image.crop((64, 76, 704, 436)), (index % 3 * 640, index // 3 * 360))
    return sheet


def encoded(image: Image.Image, sampling: str, *qualities: int, **options: int) -> Stream:
    files = [io.BytesIO() for _ in qualities]
    for file, quality in zip(files, qualities, strict=True):
        image.save(file, "JPEG", quality=quality, subsampling=sampling, **options)
    detail = "new tables" if len(qualities) > 1 else f"quality {qualities[0]}"
    return Stream(f"1080p, {sampling}, {detail}", [file.getvalue() for file in files])


def by_ffmpeg(name: str, size: tuple[int, int] | None = None, halves: bool = False) -> Decode:
    codec = av.CodecContext.create("mjpeg", "r")
    codec.thread_count, codec.options = 1, {"lowres": str(int(halves))}
    scaler = av.video.reformatter.VideoReformatter()

    def decode(data: bytes) -> np.ndarray:
        (frame,) = codec.decode(av.Packet(data))
        if name == "gray":
            luma = np.frombuffer(frame.planes[0], np.uint8).reshape(frame.height, -1)
            return luma[:, : frame.width]
        return scaler.reformat(frame, *size or (), format=name, threads=1).to_ndarray()

    return decode


def by_opencv(flag: int) -> Decode:
    return lambda data: cv2.imdecode(np.frombuffer(data, np.uint8), flag)


def by_libjpeg(order: str, **options: int) -> Decode:
    return lambda data: simplejpeg.decode_jpeg(data, order, strict=False, **options).squeeze()


def as_tensor(decode: Decode, pad: int = 114) -> Decode:
    """Letterboxes the RGB picture, and makes planes of floats from 0 to 1."""

    def convert(data: bytes) -> np.ndarray:
        picture = decode(data)
        height = round(picture.shape[0] * TENSOR[0] / picture.shape[1])
        if picture.shape[1] != TENSOR[0]:
            picture = cv2.resize(picture, (TENSOR[0], height))
        top, bottom = (TENSOR[1] - height) // 2, (TENSOR[1] - height + 1) // 2
        boxed = cv2.copyMakeBorder(picture, top, bottom, 0, 0, cv2.BORDER_CONSTANT, value=[pad] * 3)
        return np.multiply(boxed.transpose(2, 0, 1), np.float32(1 / 255), order="C")

    return convert


def rivals(fmt: v4lkit.Format, job: str) -> dict[str, Decode]:
    half = fmt.width // 2, fmt.height // 2
    halved = {"min_width": half[0], "min_height": half[1]}

    def ours(threads: int) -> Decode:
        if job == "tensor":
            return v4lkit.TensorConverter(fmt, TENSOR, fit="letterbox", pad=114, threads=threads)
        to, size = "GRAY" if job == "grey" else "RGB", half if job == "half size" else None
        return v4lkit.Converter(fmt, to, size=size, threads=threads)

    if job == "RGB":
        peers = [by_libjpeg("RGB"), by_ffmpeg("rgb24"), by_opencv(cv2.IMREAD_COLOR_RGB)]
    elif job == "grey":
        peers = [by_libjpeg("GRAY"), by_ffmpeg("gray"), by_opencv(cv2.IMREAD_GRAYSCALE)]
    else:
        halves = job == "half size" or half[0] >= TENSOR[0]
        inside = (TENSOR[0], fmt.height * TENSOR[0] // fmt.width) if job == "tensor" else None
        peers = [
            by_libjpeg("RGB", **halved if halves else {}),
            by_ffmpeg("rgb24", inside, halves),
            by_opencv(cv2.IMREAD_COLOR_RGB | (cv2.IMREAD_REDUCED_GRAYSCALE_2 if halves else 0)),
        ]
        peers = [as_tensor(peer) if job == "tensor" else peer for peer in peers]
    return dict(zip(PEERS, peers, strict=True)) | {"one": ours(1), "two": ours(2)}


def check(stream: Stream, job: str, calls: Mapping[str, Decode]) -> None:
    """libjpeg-turbo must give our bytes. FFmpeg and the resizers round in other ways."""
    ours = calls["one"](stream.frames[0]).astype(float)
    for name, call in calls.items():
        error = np.abs(ours - call(stream.frames[0])).mean() * (255 if job == "tensor" else 1)
        is_exact = name == "two" or (name != "FFmpeg" and job != "tensor")
        if error > (0 if is_exact else 4):
            sys.exit(f"{stream.name}, {job}: {name} differs by {error:g} levels on average.")


def race(stream: Stream, calls: Mapping[str, Decode]) -> dict[str, float]:
    """Each one's seconds for a frame: the median of its turns, each the best of a few passes."""

    def one_pass(call: Decode) -> float:
        start = time.perf_counter()
        for frame in stream.frames:
            call(frame)
        return (time.perf_counter() - start) / len(stream.frames)

    rounds = [
        {name: min(one_pass(call) for _ in range(CALLS_PER_TURN)) for name, call in calls.items()}
        for _ in range(ROUNDS)
    ]
    return {name: statistics.median(each[name] for each in rounds) for name in calls}


def row(stream: Stream, job: str) -> list[str]:
    calls = rivals(stream.format, job)
    check(stream, job, calls)
    times = race(stream, calls)
    one, fastest = times["one"], min(times[name] for name in PEERS)
    markers = "yes" if b"\xff\xdd" in stream.frames[0][:1000] else "no"
    cells = [f"{times[name] * 1e3:.2f}" for name in (*PEERS, "one")]
    ratios = times["libjpeg-turbo"] / one, fastest / one, one / times["two"]
    return [stream.name, markers, job, *cells, *(f"{ratio:.2f}x" for ratio in ratios)]


@contextlib.contextmanager
def no_stderr() -> Iterator[None]:
    """OpenCV's libjpeg prints a line for each frame that has stray bytes."""
    kept = os.dup(2)
    with open(os.devnull, "w") as null:
        os.dup2(null.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)


def jobs() -> list[tuple[Stream, str]]:
    sheet = photographs()
    webcams = [
        webcam("960x720 webcam, 4:2:2", "mjpeg.jpg"),
        webcam("1280x720 webcam, 4:2:2", "mjpeg_huffman.jpg"),
    ]
    photos = {
        (rows, sampling, quality): encoded(sheet, sampling, quality, restart_marker_rows=rows)
        for rows in (1, 0)
        for sampling in ("4:2:2", "4:2:0")
        for quality in (50, 80, 95)
    }
    changing = encoded(sheet, "4:2:2", 79, 81, optimize=True, restart_marker_rows=1)
    common = [*webcams, photos[1, "4:2:2", 80], photos[0, "4:2:0", 80]]
    return [(each, "RGB") for each in (*webcams, *photos.values(), changing, cars())] + [
        (each, job) for job in ("grey", "half size", "tensor") for each in common
    ]


def main() -> None:
    cv2.setNumThreads(1)
    with no_stderr():
        rows = [row(*each) for each in jobs()]
    headers = ["Frames", "Restart markers", "To", *(f"{name}, ms" for name in (*PEERS, "v4lkit"))]
    headers += ["Speed-up over libjpeg-turbo", "Over the fastest", "Two threads over one"]
    print(table(headers, rows))
    print(
        f"\n{cpu_name()}, {v4lkit.simd_level()}; simplejpeg {simplejpeg.__version__}, "
        f"PyAV {av.__version__}, OpenCV {cv2.__version__}."
    )


if __name__ == "__main__":
    main()
