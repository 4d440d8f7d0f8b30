"""A LIRC node's features and settings."""

import enum
import errno
import operator

from .._errors import DeviceError, FormatError, Unsupported
from .._kernel.node import Node
from .._native._device import ffi, lib


class Feature(enum.IntFlag):
    """What a device's LIRC node can do."""

    SEND = lib.LIRC_CAN_SEND_PULSE
    SEND_CARRIER = lib.LIRC_CAN_SET_SEND_CARRIER
    SEND_DUTY_CYCLE = lib.LIRC_CAN_SET_SEND_DUTY_CYCLE
    CHOOSE_EMITTERS = lib.LIRC_CAN_SET_TRANSMITTER_MASK
    RECEIVE_PULSES = lib.LIRC_CAN_REC_MODE2
    RECEIVE_SCANCODES = lib.LIRC_CAN_REC_SCANCODE
    RECEIVE_CARRIER_RANGE = lib.LIRC_CAN_SET_REC_CARRIER_RANGE
    RECEIVE_GAP = lib.LIRC_CAN_SET_REC_TIMEOUT
    MEASURE_CARRIER = lib.LIRC_CAN_MEASURE_CARRIER
    WIDEBAND = lib.LIRC_CAN_USE_WIDEBAND_RECEIVER


def features(node: Node) -> Feature:
    flags = get(node, "LIRC_GET_FEATURES") or 0
    # The kernel decodes pulses into scancodes, but does not say so.
    if flags & Feature.RECEIVE_PULSES:
        flags |= Feature.RECEIVE_SCANCODES
    return Feature(flags & sum(Feature))


def require(node: Node, feature: Feature, what: str) -> None:
    if feature not in features(node):
        node.close()
        raise Unsupported(f"{node.path} cannot {what}.")


def get(node: Node, request: str) -> int | None:
    """None if the driver lacks this setting."""
    value = ffi.new("uint32_t *")
    return None if node.ioctl(request, value, allow=[errno.ENOTTY]) < 0 else int(value[0])


def put(node: Node, request: str, value: int, what: str, hint: str = "") -> int:
    try:
        pointer = ffi.new("uint32_t *", operator.index(value))
    except (TypeError, OverflowError):
        raise FormatError(f"The {what} must be a whole number from 0 to 2**32 - 1.") from None
    result = node.ioctl(request, pointer, allow=[errno.EINVAL, errno.ENOTTY])
    if result == -errno.ENOTTY:
        raise Unsupported(f"Cannot set the {what} on {node.path}: the driver lacks {request}.")
    if result < 0:
        raise DeviceError(f"{node.path} refuses {value} as the {what}.{hint}", errno.EINVAL)
    return result
