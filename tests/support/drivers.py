"""Finds and resets the guest's test drivers, without the help of v4lkit."""

import gc
import subprocess
import sys
from pathlib import Path

from tests.support import needs

VIVID_KINDS = {
    "capture": "vid-cap",
    "output": "vid-out",
    "vbi_capture": "vbi-cap",
    "vbi_output": "vbi-out",
    "radio_rx": "rad-rx",
    "radio_tx": "rad-tx",
    "sdr": "sdr-cap",
    "touch": "touch-cap",
    "meta_capture": "meta-cap",
    "meta_output": "meta-out",
}


def _dev(entries, what):
    for entry in sorted(entries):
        return f"/dev/{entry.name}"
    needs.missing(f"the guest has no {what}")


def _named(pattern, attribute, name):
    entries = Path("/sys").glob(pattern)
    return _dev((e for e in entries if (e / attribute).read_text().startswith(name)), name)


def video_node(name):
    """The V4L2 node or sub-device whose name in sysfs starts with `name`."""
    return _named("class/video4linux/*", "name", name)


def media_node(model):
    return _named("bus/media/devices/*", "model", model)


def vivid_node(kind="capture", multiplanar=False):
    return video_node(f"vivid-{int(multiplanar):03}-{VIVID_KINDS[kind]}")


def rc_loopback():
    """The receiver's folder in sysfs."""
    for entry in Path("/sys/class/rc").iterdir():
        if "DRV_NAME=rc-loopback" in (entry / "uevent").read_text():
            return entry
    needs.missing("the guest has no rc-loopback")


def reload(module, *options):
    """Gives a driver a fresh start. Its nodes must be closed and its buffers unmapped."""
    loaded = Path("/sys/module", module.replace("-", "_")).exists()
    if loaded and subprocess.run(["rmmod", module], capture_output=True).returncode:
        # The traceback of a failed test may be all that keeps a node open.
        sys.last_value = sys.last_traceback = sys.last_exc = None
        gc.collect()
        subprocess.run(["rmmod", module], check=True)
    subprocess.run(["modprobe", module, *options], check=True)


def v4l2_ctl(node, *arguments):
    """What v4l2-ctl prints."""
    command = [needs.tool("v4l2-ctl"), "-d", node, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
