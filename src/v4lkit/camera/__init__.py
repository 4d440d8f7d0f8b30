"""Cameras: finding them, reading them, and writing to output devices."""

from ._camera import Camera
from ._discovery import CameraInfo, cameras
from ._frames import Frames
from ._source import Stats

__all__ = ["Camera", "CameraInfo", "Frames", "Stats", "cameras"]
