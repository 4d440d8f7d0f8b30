"""Chooses the decoder for a compressed format. Each loads its library only when it is needed."""

from .._errors import FormatError
from ._format import Format
from ._goal import Goal
from ._jobs import Job
from ._options import RAW_OPTIONS


def make_decoding_job(source: Format, goal: Goal) -> Job:
    pixel, options = source.pixel_format, goal.options
    if options.develops:
        names = ", ".join(name for name in RAW_OPTIONS if getattr(options, name) is not None)
        raise FormatError(f"{names} can develop only Bayer frames, and {pixel} is not one.")
    if pixel.decoder == "simplejpeg":
        from ._jpeg._job import JpegJob

        return JpegJob(source, goal)
    raise FormatError(f"{pixel} cannot be converted: there is no decoder for it.")
