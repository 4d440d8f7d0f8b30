"""Turns a driver's errno into an error that says what to do."""

import errno
import grp
import os
import pwd
import re
from pathlib import Path

from .._errors import DeviceError, Disconnected, Timeout, Unsupported
from .._text import printable

# The kernel's own ENOTSUPP, which some drivers let out.
_UNSUPPORTED = (errno.ENOTTY, errno.EOPNOTSUPP, errno.ENOSYS, 524)
_GONE = (errno.ENODEV, errno.ENXIO, errno.ESHUTDOWN)

_EINVAL_MEANS_ABSENT = "VIDIOC_(G_(INPUT|OUTPUT|FMT|FBUF|DV_TIMINGS)|._CROP|CROPCAP)"
_STARTS = "VIDIOC_STREAMON|read|write"
_ALLOCATES = "VIDIOC_(REQBUFS|CREATE_BUFS)|mmap"
_HARDWARE = "the device did not answer properly. Check its cable and power, or plug it in again."

# The errno, the calls that it means this for, and the explanation. The first match counts.
_REASONS = (
    (
        errno.ENOSPC,
        _STARTS,
        "there is not enough USB bandwidth, usually because another camera uses it. Ask for "
        "MJPEG, a smaller size or a lower rate, or plug the camera into another USB bus.",
    ),
    (
        errno.EPIPE,
        "VIDIOC_STREAMON",
        "two linked parts of its media graph disagree on the format or size. Set them alike "
        "with `v4lkit set DEVICE --pipeline`, or in Python with MediaDevice.configure().",
    ),
    (
        errno.ENOLINK,
        "VIDIOC_STREAMON",
        "it has no source. Check the signal, and enable the links of its media graph.",
    ),
    (errno.ENOLINK, "VIDIOC_.*", "there is no signal. Check the cable and the source."),
    (errno.ENOLCK, "VIDIOC_.*", "the signal is unstable, and the receiver cannot lock on to it."),
    (errno.ERANGE, "VIDIOC_.*QUERY_DV_TIMINGS", "the signal is beyond what the receiver takes."),
    (errno.ERANGE, ".*", "a value is out of the driver's range."),
    (
        errno.ENOMEM,
        _ALLOCATES,
        "there is no memory for the buffers. Ask for fewer or smaller ones; on an embedded "
        "board, raise the kernel's cma= setting.",
    ),
    (
        errno.EOVERFLOW,
        "read",
        "data came faster than it was read, and some is lost. Read sooner or enlarge the buffer.",
    ),
    (errno.EPERM, "VIDIOC_(DBG_._REGISTER|S_FBUF)|NET_.*", "only root may do this."),
    (errno.EPERM, "VIDIOC_..CODER_CMD", "it is not running, and so cannot pause or resume."),
    (
        errno.EBADR,
        "VIDIOC_QBUF",
        "it takes no media requests for these buffers, or it takes them only in a request.",
    ),
    (errno.EPERM, "FE_.*", "the frontend is open read-only. Open it for writing to tune."),
    (
        errno.EPERM,
        "VIDIOC_(SUBDEV_S_.*|S_STD|S_DV_TIMINGS)",
        "the sub-device is read-only: its driver sets it up.",
    ),
    (
        errno.EINVAL,
        "VIDIOC_OVERLAY",
        "the overlay is not set up. Set its framebuffer and window, and a picture format that "
        "matches the framebuffer's.",
    ),
    (
        errno.EPERM,
        "open",
        "the system forbids it. In a container, pass the device in (docker run --device).",
    ),
    (errno.EMFILE, ".*", "too many files are open. Close some, or raise `ulimit -n`."),
    (errno.EINVAL, "(?!open).*", "the driver refused the request as invalid (EINVAL)."),
    (errno.EIO, ".*", _HARDWARE),
    (errno.EPROTO, ".*", _HARDWARE),
    (errno.EPIPE, "VIDIOC_.*(CTRLS?|FMT|PARM)", _HARDWARE),
)


def explain(call: str, path: Path, code: int) -> DeviceError:
    """The error for `call` (an ioctl's name, "open", "read", ...) failing on `path`."""
    failed = f"Cannot open {path}" if call == "open" else f"{call} failed on {path}"
    if code in _UNSUPPORTED or (code == errno.EINVAL and call == "VIDIOC_EXPBUF"):
        return Unsupported(f"{failed}: the driver does not support {call}.", code)
    if code == errno.ENODATA and re.search("STD$|DV_TIMINGS|EDID|CROP|SELECTION", call):
        return Unsupported(f"{failed}: the present input or output does not support it.", code)
    if code == errno.EINVAL and re.fullmatch(_EINVAL_MEANS_ABSENT, call):
        return Unsupported(f"{failed}: the device has no such setting, or none yet.", code)
    if code in _GONE:
        return Disconnected(f"{failed}: the device is gone. Was it unplugged?", code)
    if code == errno.ETIMEDOUT:
        return Timeout(f"{failed}: the device did not answer in time.", code)
    return DeviceError(f"{failed}: {_reason(call, path, code)}", code)


def _reason(call: str, path: Path, code: int) -> str:
    if code == errno.EBUSY and call in ("DMX_START", "DMX_ADD_PID"):
        return "it has no free filter, or others are running on another source. Close some."
    if code == errno.EBUSY and call.endswith("CODER_CMD"):
        return "it is still draining. Read up to its last buffer first."
    if code == errno.EBUSY and call == "VIDIOC_QBUF":
        return "a stream cannot mix buffers in media requests with buffers outside them."
    if code == errno.EBUSY:
        return _busy(call, path)
    if call == "open" and code == errno.EMFILE and path.name.startswith("demux"):
        return "it has no free filter, or too many files are open. Close some filters."
    if call == "open" and code == errno.ENOENT:
        return _missing(path)
    if call == "open" and code == errno.EACCES:
        return _forbidden(path)
    for known, calls, reason in _REASONS:
        if code == known and re.fullmatch(calls, call):
            return reason
    return f"{os.strerror(code)}."


def _missing(path: Path) -> str:
    stem = path.name.rstrip("0123456789")
    try:
        others = [
            each
            for each in path.parent.iterdir()
            if re.fullmatch(re.escape(stem) + r"\d+", each.name)
        ]
    except OSError:
        others = []
    if others:
        others.sort(key=lambda each: (len(each.name), each.name))
        more = f" and {len(others) - 8} more" if len(others) > 8 else ""
        return f"there is no such device. These exist: {', '.join(map(str, others[:8]))}{more}."
    return (
        "there is no such device. Check that it is plugged in and its driver is loaded; in a "
        "container, pass it in (docker run --device)."
    )


def _forbidden(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return "permission denied for a folder on the way to it."
    if status.st_gid == 0 or status.st_mode & 0o060 != 0o060:
        return "permission denied, and no group may use it. Add a udev rule, or run as root."
    if status.st_gid in (os.getegid(), *os.getgroups()):
        return "permission denied in spite of its group. Check for a sandbox, AppArmor or SELinux."
    try:
        group = grp.getgrgid(status.st_gid)
    except KeyError:
        return (
            f"permission denied. Join the group with id {status.st_gid} "
            f"(docker run --group-add {status.st_gid})."
        )
    try:
        user = pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        user = "$USER"
    if user in group.gr_mem:
        return f"permission denied. You joined the group {group.gr_name} after login: log in again."
    return (
        f"permission denied. Join the group {group.gr_name} "
        f"(sudo usermod -aG {group.gr_name} {user}) and log in again."
    )


def _busy(call: str, path: Path) -> str:
    holders = _holders(path)
    own = holders.pop(os.getpid(), 0) - (call != "open")
    users = [f"{_process_name(pid)} (pid {pid})" for pid in sorted(holders)]
    if own > 0:
        users.append(f"another handle in this process (pid {os.getpid()})")
    if users:
        return f"it is busy, held by {' and '.join(users[:6])}. Close it there first."
    return (
        "it is busy. Stop this program's stream first; if there is none, another user's process "
        f"or a related node holds it (sudo fuser -v {path})."
    )


def _holders(path: Path) -> dict[int, int]:
    """How often each process that we may inspect has the device open."""
    found: dict[int, int] = {}
    try:
        device = path.stat().st_rdev
        pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    except OSError:
        return found
    for pid in pids:
        try:
            links = [f"/proc/{pid}/fd/{name}" for name in os.listdir(f"/proc/{pid}/fd")]
        except OSError:
            continue
        if count := sum(_opens(link, device) for link in links):
            found[pid] = count
    return found


def _opens(link: str, device: int) -> bool:
    try:
        # The name comes first, because stat can hang on a file of a dead network mount.
        return os.readlink(link).startswith("/dev/") and os.stat(link).st_rdev == device != 0
    except OSError:
        return False


def _process_name(pid: int) -> str:
    try:
        return printable(Path(f"/proc/{pid}/comm").read_text(errors="replace").strip())
    except OSError:
        return "a process"
