"""Text that describes a recording: its JSON file, a report of v4l2-ctl, or the file's name."""

import v4lkit
from tests.fuzz.targets._common import NUMBERS
from v4lkit.dumps._reading import v4l2_ctl
from v4lkit.dumps._shared import file_names, sidecar


def description(fmt):
    result = sidecar.Description(fmt, nbytes=fmt.nbytes * 2)
    for index in range(2):
        frame = v4lkit.Frame(bytes(fmt.nbytes), fmt, timestamp=index / 30, sequence=index)
        result.add(frame, fmt.nbytes)
    return result.to_json()


SEEDS = [
    description(v4lkit.Format("NV12", 4, 2, strides=8, offsets=(0, 32), matrix="bt709")),
    description(v4lkit.Format("SRGGB10", 4, 2, byteorder="big", shift=2)),
    b"Format Video Capture:\n Width/Height : 640/360\n Pixel Format : 'YUYV' (YUYV 4:2:2)\n"
    b" Field : None\n Bytes per Line : 1280\n Size Image : 460800\n Colorspace : sRGB\n"
    b" YCbCr/HSV Encoding: ITU-R 601\n Quantization : Limited Range\n",
    b"cam0_1920x1080_12bit_BGGR_30fps_stride4096.raw",
    b"foreman_cif_420p10le.yuv",
    b"camNV12640x480_rggb_raw10_mipi_be_720p50_bt709.yuv.xz",
]
WORDS = [
    *NUMBERS,
    *b'null true [] {} 1.5 "" [[0]] NaN Infinity "sizes":[1], "fields":["top"], "MJPG"'.split(),
    *b'"alternate" "fps":"1/3", "align":2, "field":0, "siting":[], NM12'.split(),
]


def run(data):
    text = data.decode(errors="replace")
    if text.startswith("{"):
        parsed = sidecar.parse(data)
        parsed.of_frame(0)
        assert sidecar.parse(parsed.to_json()).format == parsed.format
    elif "\n" in text:
        v4l2_ctl.parse(text)
    else:
        file_names.fields_from_name(text[:255])
