"""Which of several programs may change a device."""

from ..._errors import FormatError
from ..._kernel.enums import OpenEnum, member
from ..._kernel.handle import Handle
from ..._native._device import ffi


class Priority(OpenEnum):
    """`V4L2_PRIORITY_*`. Every open node starts as `INTERACTIVE`."""

    UNSET = 0
    BACKGROUND = 1
    INTERACTIVE = 2
    RECORD = 3


class PriorityCalls(Handle):
    @property
    def priority(self) -> Priority:
        """The highest priority among all that have the device open. Assigning sets this one's.

        Those with a lower priority can look, but get EBUSY when they change anything.
        """
        value = ffi.new("uint32_t *")
        self._node.ioctl("VIDIOC_G_PRIORITY", value)
        return Priority(value[0])

    @priority.setter
    def priority(self, wanted: Priority | str) -> None:
        level = member(Priority, wanted)
        if not Priority.BACKGROUND <= level <= Priority.RECORD:
            raise FormatError(f"A priority is background, interactive or record, not {wanted!r}.")
        self._node.ioctl("VIDIOC_S_PRIORITY", ffi.new("uint32_t *", level))
