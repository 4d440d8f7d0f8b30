"""Our words for the commands and options of FFmpeg, v4l2-ctl and rpicam-apps."""

import itertools
import re
from collections.abc import Collection, Sequence

COMMAND_WORDS = {
    "capture": "record snap snapshot grab still photo save",
    "compare": "diff cmp psnr",
    "controls": "ctl ctrl ctrls --list-ctrls --set-ctrl --get-ctrl",
    "convert": "decode transcode debayer demosaic -i",
    "guess": "detect",
    "info": "probe describe identify modes --all --list-formats --list-formats-ext",
    "list": "ls cameras devices --list-devices --list-cameras",
    "view": "show play preview display stream serve",
}

_DURATION = r" \d{1,6}(:\d\d)*(\.\d+)?m?s?"
_SIZE = "-video_size|--width|--height|--resolution|--set-fmt-video"

# An option, with its value if that matters; the option of ours that the command must have; and
# the advice. The first row wins.
_ADVICE = (
    (f"-t{_DURATION}|-to|--time|--duration", "--seconds", "use --seconds, as in --seconds 10"),
    (
        f"-t{_DURATION}|-ss|-to|-vframes|-frames(:v)?|-n|--count",
        "--frames",
        "choose frames by number, as in --frames 100-199",
    ),
    ("-vframes|-frames(:v)?|--frames|--stream-count", "--count", "use -n, as in -n 100"),
    ("-ss|--stream-skip", "--skip", "use --skip, which counts frames, as in --skip 30"),
    ("-vf scale.*|--scale", "--resize", "use --resize, as in --resize 640x360"),
    ("-vf crop.*|--roi", "--crop", "use --crop X,Y,W,H, as in --crop 0,0,320,240"),
    ("-vf [hv]flip.*|--[hv]flip|--mirror", "--flip", "use --flip h or --flip v"),
    ("-vf (transpose|rotate).*|--rotation", "--rotate", "use --rotate, as in --rotate 90"),
    ("-vf|-filter(:v)?", "--resize", "there are --resize, --crop, --flip and --rotate"),
    (_SIZE, "--size", "use --size, as in --size 1280x720"),
    ("-r|-framerate|--framerate|--rate|--set-parm", "--fps", "use --fps, as in --fps 30"),
    ("-pix_fmt", "--to", "use --format for what is read, and --to for what is written"),
    (
        "-pix_fmt|-pixel_format|-input_format|--pixel-?format|--fourcc",
        "--format",
        "use --format, as in --format YUYV",
    ),
    ("-f (v4l2|video4linux2|rawvideo)", "--format", "leave it out; --format is the pixel format"),
    ("-f (mp4|matroska|yuv4mpegpipe|image2)", "--type", "the suffix after -o, or --type, gives it"),
    ("-c:v|-vcodec|-codec(:v)?", "--codec", "use --codec, as in --codec libx264"),
    ("-crf|-q:v|-qscale(:v)?|-b:v", "--quality", "use --quality, from 1 to 100"),
    ("--stream-to", "--output", "use -o FILE"),
    ("-y|--stream-mmap", "--output", "leave it out, since that is the default"),
    ("--pitch|--bytesperline", "--stride", "use --stride, in bytes"),
    ("--offset|-skip_initial_bytes", "--header", "use --header, in bytes"),
    ("-i", "--output", "give the input by itself, and the output after -o"),
    ("-i|-d|--device|--input|--camera", "--help", "give the name by itself, with no option"),
)


def command_for(word: str) -> str | None:
    return next((ours for ours, words in COMMAND_WORDS.items() if word in words.split()), None)


def _is_ours(word: str, options: Collection[str]) -> bool:
    """Argparse takes the start of a long option for it, if no other starts so."""
    return word in options or (word[:2] == "--" and sum(x.startswith(word) for x in options) == 1)


def advice_for_options(words: Sequence[str], options: Collection[str]) -> str | None:
    """Looks before parsing, which would take -framerate for -f ramerate."""
    words = list(itertools.takewhile(lambda word: word != "--", words))
    for word, value in zip(words, [*words[1:], ""], strict=False):
        name = word.partition("=")[0]
        # One of our own options is foreign only with a value that it never takes.
        tried = [f"{word} {value}", *([] if _is_ours(name, options) else [name])]
        for pattern, needed, advice in _ADVICE:
            found = next((each for each in tried if re.fullmatch(pattern, each)), None)
            if found and needed in options:
                return f"{found} is another program's option; {advice}"
    return None
