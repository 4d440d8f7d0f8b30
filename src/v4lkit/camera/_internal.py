"""What the other packages may use of camera, beyond its public names."""

from ._camera import read_with
from ._discovery import describe
from ._negotiation import USUAL_FPS, USUAL_SIZE, Request
from ._sources.modes import choose
from ._sources.opening import device_path
