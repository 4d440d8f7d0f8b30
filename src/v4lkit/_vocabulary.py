"""Our words for the keywords of OpenCV, FFmpeg, picamera2 and LeRobot, and for misplaced ones."""

from collections.abc import Collection

# What only one call's keywords include, by which a row tells where a word was used.
_CAMERA, _CONVERSION, _DUMP = "buffers", "demosaic", "height"

# The words that were tried, a keyword that the call must have, and the advice. The first row wins.
_ADVICE = (
    (
        "width height resolution dsize video_size frame_width frame_height shape resize scale s",
        "size",
        "Pass size=(width, height).",
    ),
    ("framerate frame_rate rate r", "fps", "Pass fps=30, for example."),
    (
        "format fourcc pix_fmt pixelformat input_format",
        "pixel_format",
        'Pass pixel_format="YUYV", for example.',
    ),
    ("stride pitch bytesperline linesize step", "strides", "Pass strides=, in bytes."),
    ("color_range", "range", 'Pass range="full" or range="limited".'),
    ("offset skip skip_initial_bytes", _DUMP, "Pass header=, in bytes."),
    ("buffer_count buffersize buffer_size", _CAMERA, "Pass buffers=4, for example."),
    (
        "device index index_or_path camera_num path src",
        _CAMERA,
        'The camera is the first argument, as in Camera("/dev/video0").',
    ),
    (
        "to color_mode crop flip hflip vflip rotate rotation",
        _CAMERA,
        'Convert as you read, as in cam.read("BGR", flip="h", rotate=90).',
    ),
    (
        "brightness contrast exposure gain saturation",
        _CAMERA,
        "It is a control: set it once the camera is open, as in cam.controls.set(brightness=140).",
    ),
    (
        "matrix range color_range colorspace transfer siting field strides stride offsets align "
        "byteorder shift",
        _CONVERSION,
        'It describes the frame, so it belongs to the Format, as in fmt.replace(matrix="bt709").',
    ),
    (
        "format pix_fmt pixel_format code color_mode mode",
        _CONVERSION,
        'Pass to="BGR", for example.',
    ),
    (
        "swaprb scalefactor mean std fit dtype",
        _CONVERSION,
        "For a model's input use to_tensor, which takes channels=, mean=, std=, fit= and dtype=.",
    ),
    ("interpolation", "resample", 'Pass resample="linear", "area" or "nearest".'),
    ("rotation angle rotatecode transpose", "rotate", "Pass rotate=90, 180 or 270."),
    ("hflip vflip mirror flipcode", "flip", 'Pass flip="h", "v" or "hv".'),
    ("roi box", "crop", "Pass crop=(x, y, width, height)."),
)


def advice_for_keyword(name: str, known: Collection[str]) -> str | None:
    """What to pass in place of `name` to a call that takes the `known` keywords."""
    rows = (row for row in _ADVICE if name.lower() in row[0].split() and row[1] in known)
    return next((advice for _, _, advice in rows), None)
