"""Frame dumps with a known layout, made by FFmpeg from the Kodak pictures.

FFmpeg scales, pans and converts. What it cannot write is then done with numpy: mosaics are sampled
from its 16-bit RGB, and packing, row padding and headers are added to its bytes.

There are two sets. "photographs" has the pictures as they are. "bring-up" makes of them what a new
camera first sees, and adds the packings of machine-vision cameras.
"""

import random
import subprocess
from dataclasses import dataclass

import numpy as np

HALVES = {"tuning": (1, 5, 9, 13, 17, 21), "held-out": (3, 7, 11, 15, 19, 23)}

STANDARD = [(320, 240), (352, 288), (640, 480), (720, 576), (800, 600), (1280, 720), (1296, 972)]
STANDARD += [(1366, 768), (1920, 1080)]

# FFmpeg's name: our name, bytes for each pixel of the first plane, and for each further plane the
# divisors of the row length and of the height.
P420, P422, P444 = ((2, 2),) * 2, ((2, 1),) * 2, ((1, 1),) * 2
FROM_FFMPEG = {
    "yuyv422": ("YUYV", 2, ()),
    "uyvy422": ("UYVY", 2, ()),
    "yvyu422": ("YVYU", 2, ()),
    "nv12": ("NV12", 1, ((1, 2),)),
    "nv21": ("NV21", 1, ((1, 2),)),
    "nv24": ("NV24", 1, ((0.5, 1),)),
    "yuv420p": ("YUV420", 1, P420),
    "yuv422p": ("YUV422P", 1, P422),
    "yuv444p": ("YUV444M", 1, P444),
    "p010le": ("P010", 2, ((1, 2),)),
    "yuv420p10le": ("YUV420P10", 2, P420),
    "rgb24": ("RGB24", 3, ()),
    "bgr24": ("BGR24", 3, ()),
    "rgba": ("RGBA32", 4, ()),
    "bgra": ("ABGR32", 4, ()),
    "argb": ("ARGB32", 4, ()),
    "rgb565le": ("RGB565", 2, ()),
    "rgb565be": ("RGB565X", 2, ()),
    "rgb555le": ("XRGB555", 2, ()),
    "gray": ("GREY", 1, ()),
    "gray10le": ("Y10", 2, ()),
    "gray12le": ("Y12", 2, ()),
    "gray16le": ("Y16", 2, ()),
    "gray16be": ("Y16_BE", 2, ()),
}
RAW = ["bayer8", "bayer10", "bayer12", "bayer10top", "bayer10be", "bayer10P", "bayer12P", "gray10P"]
# "p" is GenICam's stream of bits, and "Packed" is GigE Vision's pair of pixels in three bytes.
MACHINE_VISION = ["bayer10p", "bayer12p", "gray10p", "gray12p", "bayer12Packed"]
SETS = {"photographs": [*FROM_FFMPEG, *RAW], "bring-up": [*FROM_FFMPEG, *RAW, *MACHINE_VISION]}

# FFmpeg's filters, which end with a picture of {w} by {h}.
_DIM = "colorchannelmixer=rr=0.12:gg=0.12:bb=0.12"
_GRAIN = "format=gbrp,noise=alls={}:allf=t"
SCENES = {
    "soft": "scale=9:6,scale={w}:{h}," + _GRAIN.format(4),
    "dark": "scale={w}:{h}," + _DIM + "," + _GRAIN.format(4),
    "noisy": "scale={w}:{h}," + _GRAIN.format(30),
    "bordered": "scale={w}*3/4:{h}*7/8,pad={w}:{h}:(ow-iw)/2:(oh-ih)/2",
}


@dataclass
class Case:
    kind: str
    name: str
    width: int
    height: int
    strides: tuple[int, ...]
    header: int
    frames: int
    keywords: dict
    traits: list[str]
    data: bytes


def _ffmpeg(picture, pix_fmt, width, height, frames, scene=None):
    pan = f"crop=iw-{12 * frames}:ih-{6 * frames}:12*n:6*n," if frames > 1 else ""
    filters = f"loop={frames - 1}:1,{pan}" + SCENES.get(scene, "scale={w}:{h}").format(
        w=width, h=height
    )
    command = ["ffmpeg", "-v", "error", "-i", picture, "-vf", filters, "-pix_fmt", pix_fmt]
    done = subprocess.run([*command, "-f", "rawvideo", "-"], check=True, capture_output=True)
    return np.frombuffer(done.stdout, np.uint8).reshape(frames, -1)


def full_hd(folder, half, pix_fmt):
    return _ffmpeg(folder / f"kodim{HALVES[half][0]:02}.png", pix_fmt, 1920, 1080, 1).tobytes()


def _mipi(samples, depth):
    low = depth - 8
    groups = samples.reshape(*samples.shape[:-1], -1, 8 // low)
    tail = sum((groups[..., k] & ((1 << low) - 1)) << low * k for k in range(8 // low))
    return np.concatenate([groups >> low, tail[..., None]], axis=-1).astype(np.uint8)


def _stream(samples, depth):
    bits = np.unpackbits(samples[..., None].view(np.uint8), axis=-1, count=depth, bitorder="little")
    return np.packbits(bits.reshape(*samples.shape[:-1], -1), axis=-1, bitorder="little")


def _raw(kind, picture, width, height, frames, scene, pick, noise):
    """The name, the keywords and the frames of a sensor format."""
    if kind.startswith("gray"):
        depth = int(kind[4:6])
        samples = _ffmpeg(picture, f"gray{depth}le", width, height, frames, scene).view("<u2")
        if kind.endswith("P"):
            return f"Y{depth}P", {}, _mipi(samples, depth)
        return f"Mono{depth}p", {}, _stream(samples, depth)
    rgb = _ffmpeg(picture, "rgb48le", width, height, frames, scene).view("<u2")
    rgb = rgb.reshape(frames, height, width, 3)
    order, depth = pick.choice(["RGGB", "BGGR", "GRBG", "GBRG"]), int(kind[5:7])
    sensor = pick.random() < 0.5
    light = np.empty(rgb.shape[:3], np.float32)
    for k, colour in enumerate(order):
        site = rgb[:, k // 2 :: 2, k % 2 :: 2, "RGB".index(colour)] / np.float32(65535)
        if sensor:
            # Linear light, no white balance, a black level and noise.
            site = 0.06 + 0.9 * site**2 * {"R": 0.55, "G": 1, "B": 0.65}[colour]
            site += 0.008 * np.sqrt(site) * noise.standard_normal(site.shape, np.float32)
        light[:, k // 2 :: 2, k % 2 :: 2] = site
    samples = np.rint(light.clip(0, 1) * ((1 << depth) - 1)).astype("<u2")
    name = f"S{order}{depth}"
    if kind.endswith("P"):
        return name + "P", {}, _mipi(samples, depth)
    genicam = f"Bayer{order[:2]}{kind[5:]}"
    if kind.endswith("p") and not kind.endswith("top"):
        return genicam, {}, _stream(samples, depth)
    if kind.endswith("Packed"):
        return genicam, {}, _mipi(samples, depth)[..., [0, 2, 1]]
    if kind.endswith("top"):
        return name, {"shift": 6}, (samples << 6).view(np.uint8)
    if kind.endswith("be"):
        return name, {"byteorder": "big"}, samples.astype(">u2").view(np.uint8)
    return name, {}, samples.astype(np.uint8) if depth == 8 else samples.view(np.uint8)


def make(folder, half, index, which="photographs"):
    """Case number `index` of a half. Kinds take turns; all else is drawn from a fixed seed."""
    scene = None if which == "photographs" else [*SCENES][index % len(SCENES)]
    pick = random.Random(f"{half} {index}" + (f" {scene}" if scene else ""))
    noise = np.random.default_rng(pick.getrandbits(32))
    kind = SETS[which][index % len(SETS[which])]
    picture = folder / f"kodim{pick.choice(HALVES[half]):02}.png"
    if pick.random() < 0.5:
        (width, height), traits = pick.choice(STANDARD), ["standard size"]
    else:
        width = 2 * pick.randrange(100, 800)
        height, traits = 2 * round(width * pick.uniform(0.25, 0.65)), ["arbitrary size"]
    width -= width % 4 if kind.endswith("P") or kind in MACHINE_VISION else 0
    frames = (
        pick.choice([1, 1, 1, 2, 3, 5]) if width * height < 1_000_000 else pick.choice([1, 1, 2])
    )
    if kind not in FROM_FFMPEG:
        name, keywords, data = _raw(kind, picture, width, height, frames, scene, pick, noise)
        data, further = data.reshape(frames, -1), ()
        row = data.shape[1] // height
    else:
        (name, size, further), keywords = FROM_FFMPEG[kind], {}
        data, row = _ffmpeg(picture, kind, width, height, frames, scene), width * size

    alignment = pick.choice([1, 1, 1, 1, 16, 32, 64, 128, 256])
    stride = -(-row // alignment) * alignment
    fill = pick.choice([0, 0, 0, 255, None])
    planes, strides, at = [], [], 0
    for across, down in ((1, 1), *further):
        used, rows = int(row / across), height // down
        shape = (frames, rows, int(stride / across))
        plane = (
            noise.integers(0, 256, shape, np.uint8) if fill is None else np.full(shape, fill, "u1")
        )
        plane[..., :used] = data[:, at : at + rows * used].reshape(frames, rows, used)
        planes.append(plane.reshape(frames, -1))
        strides.append(shape[2])
        at += rows * used
    header = pick.choice([16, 64, 100, 512, 1000, 4096]) if pick.random() < 0.25 else 0
    start = noise.bytes(header) if pick.random() < 0.5 else b"RAWDUMP\x01".ljust(header, b"\0")
    traits += ["padded rows"] * (stride > row) + ["header"] * (header > 0)
    traits += ["several frames"] * (frames > 1) + [scene] * bool(scene)
    body = start[:header] + np.concatenate(planes, axis=1).tobytes()
    return Case(kind, name, width, height, tuple(strides), header, frames, keywords, traits, body)
