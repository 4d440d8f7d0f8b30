"""JPEG and MJPEG. We read the markers; simplejpeg does the coding."""

from .files import frame_to_jpeg
from .markers import dimensions, frame_end

__all__ = ["dimensions", "frame_end", "frame_to_jpeg"]
