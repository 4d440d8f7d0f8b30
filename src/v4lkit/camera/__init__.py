"""Cameras: finding them, reading them, and writing to output devices."""

from ._camera import Camera
from ._discovery import CameraInfo, cameras
from ._frames import Frames
from ._pairing import Pairs, pair_frames
from ._sources.source import Stats
from ._writer import Writer

__all__ = ["Camera", "CameraInfo", "Frames", "Pairs", "Stats", "Writer", "cameras", "pair_frames"]
