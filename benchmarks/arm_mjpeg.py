"""A model of MJPEG on the Raspberry Pi 4 and 5, beside Debian's arm64 libjpeg-turbo.

docs/performance-mjpeg.md has the method. llvm-mca is slow, so a small part stands for each frame.
"""

import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from _arm_model import Contender, Program
from _plan_source import plan_source
from arm import Row, report
from mjpeg import Stream, encoded, photographs, webcam

from v4lkit import Format
from v4lkit.pixels._decoders.jpeg import baseline
from v4lkit.pixels._engine.options import Options
from v4lkit.pixels._engine.task import make_task

HEADERS = ["jpeg/jpeg.h", "convert/convert.h", "jpeglib.h"]
LIBJPEG = Contender(
    setup="""
        struct jpeg_decompress_struct info;
        struct jpeg_error_mgr errors;
        JSAMPROW rows[64];
        info.err = jpeg_std_error(&errors);
        errors.output_message = errors.reset_error_mgr; /* prints nothing of stray bytes */
        jpeg_create_decompress(&info);
    """,
    run="""
        jpeg_mem_src(&info, input, input_size);
        jpeg_read_header(&info, TRUE);
        jpeg_start_decompress(&info);
        for (unsigned y = 0; y < info.output_height; y++)
            rows[y] = output + y * info.output_width * 3;
        while (info.output_scanline < info.output_height)
            jpeg_read_scanlines(&info, rows + info.output_scanline, 16);
        jpeg_finish_decompress(&info)
    """,
)


def webcam_rows() -> Stream:
    """Rows 384 to 400 of the 960x720 frame, which has six restart intervals in every eight rows."""
    (data,) = webcam("", "mjpeg.jpg").frames
    size, scan = data.index(b"\xff\xc0") + 5, data.index(b"\xff\xda") + 14
    marks = [found.end() for found in re.compile(rb"\xff[\xd0-\xd7]").finditer(data, scan)]
    head = data[:size] + (16).to_bytes(2, "big") + data[size + 2 : scan]
    return Stream("", [head + data[marks[287] : marks[299] - 2] + b"\xff\xd9"])


def row(title: str, stream: Stream) -> Row:
    (data,), plain = stream.frames, Format("RGB", *stream.format.size)
    coded = np.frombuffer(data, np.uint8)
    shape = baseline.unpack_shape(baseline.read_shape(coded))
    task = make_task(plain, "RGB", Options(threads=1))
    decoder, setup = plan_source(lambda: baseline.DecodingPass(shape, 1, plain, task), "VK_NEON")
    setup += """
        vk_jpeg_shape shape;
        vk_jpeg_inspect(input, input_size, &shape);
        vk_jpeg *decoder = vk_jpeg_new(plan, &shape, 1);
    """
    run = f"if (vk_jpeg_run(decoder, input, input_size, output, {plain.nbytes})) abort()"
    expected = decoder.run(coded, None).tobytes()
    return Row(title, plain.width * plain.height, data, expected, Contender(run, setup), [LIBJPEG])


def main() -> None:
    sheet = photographs()
    rows = [
        row("Webcam, 4:2:2, restart markers", webcam_rows()),
        row(
            "Quality 80, 4:2:2, restart markers",
            encoded(sheet.crop((1024, 500, 1536, 532)), "4:2:2", 80, restart_marker_rows=1),
        ),
        row("Quality 80, 4:2:0, none", encoded(sheet.crop((1024, 860, 1536, 892)), "4:2:0", 80)),
    ]
    contenders = [each for one in rows for each in (one.ours, *one.peers)]
    inputs = [one.data for one in rows for _ in range(2)]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        program = Program(Path(folder), HEADERS, contenders)
        report("libjpeg-turbo", rows, pool.map(program.measure, range(len(inputs)), inputs))


if __name__ == "__main__":
    main()
