"""Chooses the decoder for a compressed format. Each loads its library only when it is needed."""

from .._engine.passes import Job
from .._engine.task import Task
from .._formats.format import Format


def make_decoding_job(source: Format, task: Task) -> Job:
    decoder = source.pixel_format.decoder
    if decoder == "simplejpeg":
        from .jpeg.conversion import JpegJob

        return JpegJob(source, task)
    if decoder == "PyAV":
        from .video import VideoJob

        return VideoJob(source, task)
    from .vendor.conversion import VendorJob

    return VendorJob(source, task)
