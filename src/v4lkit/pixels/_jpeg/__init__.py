"""JPEG and MJPEG. We read the markers; simplejpeg does the coding."""

from ._files import frame_to_jpeg
from ._markers import dimensions, frame_end

__all__ = ["dimensions", "frame_end", "frame_to_jpeg"]
