"""`Upstream`: sets a camera's mode, whether its driver does that or leaves it to programs."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path

from ..._errors import DeviceError, Disconnected
from ..._kernel.handle import node_of
from ..._warn import warn
from ...pixels import Format
from ...v4l2 import BufferType, Controls, Device, Size, SubDevice
from ...v4l2._internal import JoinedControls, Pipeline, graph_of, pipeline_of, read_rate
from .._negotiation import Choice, Request
from .._sources import modes
from .graph_modes import set_graph_mode
from .hdmi import follow_timings, signal_problem

_AS_IT_IS = "The mode is the one that the device was set to while the camera was paused."


def has_source(device: Device) -> bool:
    """False for a node of a media graph that no sensor or receiver can feed."""
    if graph := graph_of(device):
        try:
            with pipeline_of(device, graph, trial=True):
                pass
        except DeviceError as error:
            return error.errno != errno.ENOLINK
    return True


def choose(device: Device, request: Request) -> Choice:
    """What a Camera would ask this device for, with the reason. It changes nothing."""
    if not (graph := graph_of(device)):
        return modes.choose(device, request)
    with pipeline_of(device, graph, trial=True) as pipeline:
        return set_graph_mode(pipeline, request)


class Upstream:
    """All that lies before one video node."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._graph = graph_of(device)
        self._parts: dict[Path, SubDevice] = {}
        self._controls: Controls | None = None
        self._format: Format | None = None
        self._idle_nodes: list[str] = []
        self._obstacle = ""
        self._source_pad: int | None = None

    @property
    def fps(self) -> Fraction | None:
        """The rate as it is now. On a graph, the sensor's blanking controls change it."""
        receiver, fps = self._receiver, None
        if isinstance(receiver, SubDevice) and self._source_pad is not None:
            fps = read_rate(receiver, self._source_pad)
        if not (fps := fps or self._device.get_fps(BufferType.VIDEO_CAPTURE)):
            with suppress(DeviceError):
                return self._device.dv_timings.fps or None
        return fps

    @property
    def signal_path(self) -> Path:
        """The node whose events tell that the source has changed."""
        self._find_parts()
        return self._receiver.path

    @property
    def controls(self) -> Controls:
        """The node's own, and those of the sensor, its lens and the parts in between."""
        if self._controls is None:
            self._find_parts()
        return self._device.controls if self._controls is None else self._controls

    @contextmanager
    def mode(self, request: Request | None) -> Iterator[str]:
        """Sets the mode, or with None keeps the node's, and gives the reason for it.

        The block starts the stream. If it fails, everything is put back.
        """
        with ExitStack() as stack:
            problem = ""
            try:
                if pipeline := self._enter_pipeline(stack):
                    problem = follow_timings(self._receiver)
                    reason = self._set_pipeline(pipeline, request)
                else:
                    problem = follow_timings(self._device)
                    stack.enter_context(modes.undone_on_failure(self._device))
                    reason = self._set_node(request)
                granted = modes.current_format(self._device)
                yield reason
            except DeviceError as error:
                cause = problem or self._obstacle
                if not cause or type(error) is not DeviceError or error.errno == errno.EBUSY:
                    raise
                code = errno.ENOLINK if problem else error.errno or 0
                raise DeviceError(f"{cause} {error}", code) from error
        if problem and not self._format:
            warn(problem)
        self._format = granted

    def trouble(self) -> str:
        """Why no frame comes, if the cause shows here."""
        with suppress(DeviceError):
            if problem := signal_problem(self._receiver):
                return problem
        if self._idle_nodes:
            return (
                f"Its pipeline is also linked to {', '.join(self._idle_nodes)}, and some drivers "
                "start only when every linked node streams. `v4lkit set "
                f"{self._device.path} --pipeline` switches those links off."
            )
        return self._obstacle

    def close(self) -> None:
        for part in self._parts.values():
            part.close()

    @property
    def _receiver(self) -> Device | SubDevice:
        return next(iter(self._parts.values()), self._device)

    def _find_parts(self) -> None:
        with ExitStack() as stack:
            self._enter_pipeline(stack)

    def _enter_pipeline(self, stack: ExitStack) -> Pipeline | None:
        """A graph that we cannot walk may still work as it is, so that is no error yet."""
        self._obstacle = ""
        if not self._graph:
            return None
        try:
            pipeline = stack.enter_context(pipeline_of(self._device, self._graph))
        except Disconnected:
            raise
        except DeviceError as error:
            self._obstacle = str(error)
            return None
        self._open_parts(pipeline)
        self._source_pad = pipeline.source.pad.index
        return pipeline

    def _open_parts(self, pipeline: Pipeline) -> None:
        paths = [each.path for each in pipeline.parts if each.path]
        if paths == list(self._parts):
            return
        self.close()
        self._parts = {path: SubDevice(path) for path in paths}
        handles = (self._device, *self._parts.values())
        self._controls = JoinedControls(node_of(self._device), [each.controls for each in handles])

    def _set_node(self, request: Request | None) -> str:
        before = modes.current_format(self._device)
        reason = modes.apply(self._device, request).reason if request else _AS_IT_IS
        if modes.current_format(self._device) == before:
            modes.confirm_format(self._device)
        return reason

    def _set_pipeline(self, pipeline: Pipeline, request: Request | None) -> str:
        if request is None:
            # The pipeline follows a change on the node, and the node follows any other.
            now = modes.current_format(self._device)
            changed = now != self._format
            request = Request(now.pixel_format, Size(*now.size)) if changed else Request()
        choice = set_graph_mode(pipeline, request)
        self._idle_nodes = pipeline.other_nodes()
        return choice.reason
