"""What the other packages may use of camera, beyond its public names."""

from ._boards.upstream import Upstream, choose
from ._discovery import describe
from ._negotiation import USUAL_FPS, USUAL_SIZE, Request
from ._reading import read_with
from ._sources.opening import device_path
