"""Every number in our enumerations is the one that the C compiler finds in the kernel's headers."""

import enum
import re
import subprocess
import sys

import pytest

from tests.support import kernel_headers, needs
from v4lkit import v4l2
from v4lkit.v4l2 import ids
from v4lkit.v4l2._controls import rules

HEADERS = ("videodev2", "v4l2-controls", "v4l2-common", "media", "media-bus-format")
PREFIXES = {
    v4l2.BufferType: "V4L2_BUF_TYPE_",
    v4l2.BusCode: "MEDIA_BUS_FMT_",
    v4l2.Capability: "V4L2_CAP_",
    v4l2.Colorspace: "V4L2_COLORSPACE_",
    v4l2.ConnectorCapability: "V4L2_IN_CAP_",
    v4l2.ControlChange: "V4L2_EVENT_CTRL_CH_",
    v4l2.ControlClass: "V4L2_CTRL_CLASS_",
    v4l2.ControlFlag: "V4L2_CTRL_FLAG_",
    v4l2.ControlType: "V4L2_CTRL_TYPE_",
    v4l2.DvCapability: "V4L2_DV_BT_CAP_",
    v4l2.DvFlag: "V4L2_DV_FL_",
    v4l2.DvStandard: "V4L2_DV_BT_STD_",
    v4l2.EntityFunction: "MEDIA_ENT_F_",
    v4l2.EventType: "V4L2_EVENT_",
    v4l2.Field: "V4L2_FIELD_",
    v4l2.FormatFlag: "V4L2_FMT_FLAG_",
    v4l2.InputStatus: "V4L2_IN_ST_",
    v4l2.InputType: "V4L2_INPUT_TYPE_",
    v4l2.JpegMarker: "V4L2_JPEG_MARKER_",
    v4l2.OutputType: "V4L2_OUTPUT_TYPE_",
    v4l2.OverlayCapability: "V4L2_FBUF_CAP_",
    v4l2.OverlayFlag: "V4L2_FBUF_FLAG_",
    v4l2.PictureType: "V4L2_ENC_IDX_FRAME_",
    v4l2.Priority: "V4L2_PRIORITY_",
    v4l2.Quantization: "V4L2_QUANTIZATION_",
    v4l2.SelectionFlag: "V4L2_SEL_FLAG_",
    v4l2.SelectionTarget: "V4L2_SEL_TGT_",
    v4l2.Standard: "V4L2_STD_",
    v4l2.TransferFunction: "V4L2_XFER_FUNC_",
    v4l2.YcbcrEncoding: "V4L2_YCBCR_ENC_",
}
for _name in ids.__all__:
    PREFIXES[getattr(ids, _name)] = re.match(r"`(\w+)\*`", getattr(ids, _name).__doc__)[1]


@pytest.fixture(scope="module")
def include(tmp_path_factory):
    return kernel_headers.unpack(kernel_headers.NEWEST, tmp_path_factory.mktemp("headers"))


def read_headers(include, names=HEADERS):
    text = "".join((include / f"linux/{name}.h").read_text() for name in names)
    return re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)


def c_name(prefix, name):
    """A name that would start with a digit repeats the prefix's last word."""
    word = prefix.split("_")[-2]
    name = "3A_LOCK" if name == "LOCK_3A" else re.sub(rf"^{word}_(?=\d)", "", name)
    return prefix + name


@pytest.mark.slow
def test_numbers_match_the_headers(include, tmp_path):
    words = re.findall(r"(?:V4L2|MEDIA)_\w+", read_headers(include))
    spelling = {word.upper(): word for word in words}
    # The kernel has since given this one's bit to EDID.
    spelling.setdefault("V4L2_CAP_ASYNCIO", "V4L2_CAP_EDID")
    checks = [
        f'_Static_assert({spelling[c_name(prefix, name)]} == {each.value}ULL, "{name}");'
        for kind, prefix in PREFIXES.items()
        for name, each in kind.__members__.items()
    ]
    assert len(checks) > 1200
    includes = ["#include <time.h>", *(f"#include <linux/{name}.h>" for name in HEADERS)]
    (tmp_path / "check.c").write_text("\n".join(includes + checks))
    command = [needs.tool("cc"), "-isystem", include, "-fsyntax-only", tmp_path / "check.c"]
    assert subprocess.run(command, capture_output=True, text=True).stderr == ""


@pytest.mark.slow
def test_every_control_menu_and_bus_code_of_the_newest_headers_is_named(include):
    source = read_headers(include)
    defined = set(re.findall(r"#define\s+(V4L2_CID_\w+)", source))
    wanted = {name for name in defined if not re.search("_(BASE|CLASS|LASTP1|MAX_CTRLS)$", name)}
    assert wanted == {c_name("V4L2_CID_", name) for name in ids.ControlId.__members__}
    # The enumerations that start with av1_ are fields of compound controls.
    menus = re.findall(
        r"enum\s+v4l2_(?!av1_)(?:cid_)?(\w+)\s*\{", read_headers(include, ["v4l2-controls"])
    )
    assert {name.replace("_", "") for name in menus} <= {name.lower() for name in ids.__all__}
    assert set(re.findall(r"#define\s+MEDIA_BUS_FMT_(\w+)", source)) == set(
        v4l2.BusCode.__members__
    )


@pytest.mark.slow
def test_the_coverage_page_has_one_row_for_every_request(include):
    page = (needs.ROOT / "docs/v4l2-coverage.md").read_text().partition("## Older interfaces")[0]
    text = read_headers(include, ("videodev2", "v4l2-subdev", "media"))
    requests = re.findall(r"#define\s+(\w+)\s+_IO[RW]*\s*\(", text)
    rows = re.findall(r"^\| `((?:VIDIOC|MEDIA)_\w+)` \|", page, re.MULTILINE)
    assert len(requests) > 100
    assert sorted(rows) == sorted(requests)


def test_switches_and_old_names_point_at_the_right_controls():
    name = {each.value: each.name for each in ids.ControlId}
    pairs = {(name[each.id], name[id]) for each in rules.SWITCHES for id in each.governs}
    assert all(re.search("AUTO|AGC", switch) and "AUTO" not in held for switch, held in pairs)
    assert pairs >= {
        ("EXPOSURE_AUTO", "EXPOSURE_ABSOLUTE"),
        ("EXPOSURE_AUTO", "IRIS_ABSOLUTE"),
        ("FOCUS_AUTO", "FOCUS_ABSOLUTE"),
        ("AUTO_WHITE_BALANCE", "WHITE_BALANCE_TEMPERATURE"),
        ("AUTOGAIN", "ANALOGUE_GAIN"),
        ("HUE_AUTO", "HUE"),
        ("AUTOBRIGHTNESS", "BRIGHTNESS"),
        ("CHROMA_AGC", "CHROMA_GAIN"),
        ("ISO_SENSITIVITY_AUTO", "ISO_SENSITIVITY"),
        *((f"RF_TUNER_{n}_AUTO", f"RF_TUNER_{n}") for n in ("BANDWIDTH", "LNA_GAIN", "IF_GAIN")),
    }
    for old in ("exposure_auto", "exposure_absolute", "exposure_auto_priority", "focus_auto"):
        assert name[rules.RENAMED[old]] == old.upper()


def test_a_newer_kernels_numbers_are_kept():
    assert v4l2.ControlType(0x380) == 0x380
    assert v4l2.ControlType(0x380).name == "UNKNOWN_0x380"
    assert isinstance(v4l2.BusCode(0x9001), enum.IntEnum)
    assert v4l2.Capability(0x200_0000).name == "EDID"


def test_the_id_tables_load_on_first_use():
    code = "import sys, v4lkit; v4lkit.Camera; print('v4lkit.v4l2.ids' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
