"""Chooses the decoder for a compressed format. Each loads its library only when it is needed."""

from ._format import Format
from ._goal import Goal
from ._jobs import Job


def make_decoding_job(source: Format, goal: Goal) -> Job:
    decoder = source.pixel_format.decoder
    if decoder == "simplejpeg":
        from ._jpeg._job import JpegJob

        return JpegJob(source, goal)
    if decoder == "PyAV":
        from ._video import VideoJob

        return VideoJob(source, goal)
    from ._vendor._job import VendorJob

    return VendorJob(source, goal)
