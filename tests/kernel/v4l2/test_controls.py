import asyncio
import errno
import json
import re

import numpy as np
import pytest

from tests.support.drivers import v4l2_ctl
from v4lkit import Camera, Device, DeviceError, Error, FormatError, Timeout
from v4lkit.v4l2 import AutoExposure, ControlChange, ControlClass, ControlFlag, UnknownControl
from v4lkit.v4l2.ids import ControlId, DvRgbRange


@pytest.fixture
def controls(vivid):
    with Device(vivid) as device:
        yield device.controls
        device.controls.reset()


def witness(node, *names):
    lines = v4l2_ctl(node, "--get-ctrl", ",".join(names)).splitlines()
    return dict(line.split(": ", 1) for line in lines)


@pytest.mark.parametrize("node", ["vivid", "vivid_radio_tx", "vivid_radio", "vicodec_stateless"])
def test_the_list_is_that_of_v4l2_ctl(node, request):
    node = request.getfixturevalue(node)
    rows = re.findall(r"(\w+) 0x([0-9a-f]{8}) \(([\w-]+)\) *:(.*)", v4l2_ctl(node, "--list-ctrls"))
    with Device(node) as device:
        # Debian 12's v4l2-ctl takes this array of newer kernels for a number, and leaves it out.
        ours = [c for c in device.controls.values() if c.name != "s32_2_element_array"]
        assert [(c.name, c.id) for c in ours] == [(name, int(id, 16)) for name, id, *_ in rows]
        for name, _, kind, text in rows:
            info, said = device.controls[name].info, dict(re.findall(r"(\w+)=(\S+)", text))
            for key in ("min", "max", "step", "default"):
                own = getattr(info, {"min": "minimum", "max": "maximum"}.get(key, key))
                assert key not in said or int(said[key], 0) == own, (name, key)
            assert info.shape == tuple(map(int, re.findall(r"\d+", said.get("dims", ""))))
            assert ("inactive" in text) == bool(info.flags & ControlFlag.INACTIVE)
            if (
                kind in ("int", "int64", "bool", "menu")
                and "volatile" not in text
                and not info.shape
            ):
                assert device.controls[name].value == int(said["value"])


def test_plain_types_reach_the_driver(controls, vivid):
    values = {
        "integer_32_bits": -(2**31),
        "integer_64_bits": 2**63 - 1,
        "boolean": False,
        "menu": 4,
        "integer_menu": 8,
        "bitmask": 0x80000010,
        "string": "a\u00e9",
        "area": (1000, 2000),
    }
    assert controls.set(values) == values
    assert controls.get(list(values)) == values
    assert controls["boolean"].value is False
    said = witness(vivid, *list(values)[:6])
    assert [said[name][0] for name in ("boolean", "menu", "integer_menu")] == ["0", "4", "8"]
    assert said["integer_64_bits"] == str(2**63 - 1)
    assert said["integer_32_bits"] == str(-(2**31))
    assert int(said["bitmask"]) % 2**32 == 0x80000010
    v4l2_ctl(vivid, "--set-ctrl", "string=wxyz,integer_64_bits=-5000000000")
    assert (controls["string"].value, controls["integer_64_bits"].value) == ("wxyz", -5_000_000_000)


def test_menus_have_holes_and_take_labels(controls):
    menu, numbers = controls["menu"], controls["integer_menu"]
    assert menu.menu == {1: "Menu Item 1", 3: "Menu Item 3", 4: "Menu Item 4"}
    assert numbers.menu == {2: 2, 3: 3, 4: 5, 5: 8, 6: 13, 7: 21, 8: 42}
    menu.value, numbers.value = "menu_item_4", "21"
    assert (menu.value, menu.label, numbers.value, numbers.label) == (4, "Menu Item 4", 7, 21)
    controls["rx_rgb_quantization_range"] = DvRgbRange.FULL
    assert controls["rx_rgb_quantization_range"].label == "RGB Full Range (0-255)"
    assert controls.set(rx_rgb_quantization_range="rgb limited") == {"rx_rgb_quantization_range": 1}


def test_arrays_are_in_row_order(controls, vivid):
    cube = controls["u8_2x3x4x5_array"]
    wanted = (np.arange(120) % 17 + 16).reshape(2, 3, 4, 5)
    cube.value = wanted
    assert cube.value.dtype == np.uint8
    assert np.array_equal(cube.value, wanted)
    row = re.search(r"\[1\]\[2\]\[3\]:(.*)", v4l2_ctl(vivid, "--get-ctrl", cube.name))[1]
    assert list(map(int, row.split(","))) == wanted[1, 2, 3].tolist()
    assert np.array_equal(cube.default, np.full((2, 3, 4, 5), 24))
    controls["u16_8x16_matrix"].value = 8192
    assert controls["u16_8x16_matrix"].value.sum() == 8192 * 128


def test_dynamic_arrays_change_length(controls):
    for values in ([10, 20, 90], [33] * 100, [11]):
        controls["u32_dynamic_array"].value = values
        assert controls["u32_dynamic_array"].value.tolist() == values


def test_an_array_follows_the_format(vivid):
    with Device(vivid) as device:
        pixels = device.controls["u8_pixel_array"]
        assert pixels.value.shape == (23, 40)
        device.set_format(size=(320, 180))
        assert pixels.value.shape == (12, 20)
        device.set_format(size=(640, 360))


def test_other_payloads_are_bytes(vicodec_stateless):
    with Device(vicodec_stateless) as device:
        control = device.controls[ControlId.STATELESS_FWHT_PARAMS]
        words = np.frombuffer(control.value, "u4").copy()
        assert words[2] == 3  # the version, after a 64-bit timestamp
        words[3:5] = 800, 600
        control.value = words.tobytes()
        assert control.value == words.tobytes()
        with pytest.raises(FormatError, match="40 bytes"):
            control.value = b"short"


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("brightness", 256, "brightness cannot be 256: .* 0 to 255"),
        ("brightness", 0.5, "whole number"),
        ("brightness", "high", "whole number"),
        ("brightness", 10**5000, "whole number"),
        ("boolean", 2, "true or false"),
        ("menu", 2, "1 .*3 .*4"),
        ("menu", "Menu Itm 4", "Did you mean Menu Item 4"),
        ("menu", "menu", "one of"),
        ("bitmask", 1, "0x80402010"),
        ("string", "abcde", "2 to 4 bytes"),
        ("string", "a\0b", "2 to 4 bytes"),
        ("area", 5, "width, height"),
        ("u16_8x16_matrix", np.full((16, 8), 20), r"shape \(8, 16\)"),
        ("u16_8x16_matrix", 65536 + 20, "16 to 8192"),
        ("u32_dynamic_array", [], "1 to 100 elements"),
        ("u32_dynamic_array", [[20], [20, 20]], "1 to 100 elements"),
        ("u32_dynamic_array", ["x"], "whole numbers"),
        ("read_only_integer_32_bits", 1, "read_only_integer_32_bits .* read-only"),
        ("brigthness", 1, "Did you mean brightness"),
    ],
    ids=range(19),
)
def test_a_bad_value_is_named_and_nothing_changes(vivid, name, value, message):
    with Device(vivid) as device:
        with pytest.raises(Error, match=message):
            device.controls.set({"contrast": 1, name: value})
        assert device.controls["contrast"].value == 128


def test_only_the_driver_can_refuse_some_values(controls):
    with pytest.raises(DeviceError, match=r"^Cannot set area on") as caught:
        controls.set(contrast=1, area=(0, 0), hue=1)
    assert caught.value.errno == errno.EINVAL
    assert controls.get(["contrast", "hue"]) == {"contrast": 128, "hue": 0}


def test_try_changes_nothing(vivid_radio_tx):
    with Device(vivid_radio_tx) as device:
        before = device.controls["rds_program_type"].value
        assert device.controls.try_set(rds_program_type=9) == {"rds_program_type": 9}
        assert device.controls["rds_program_type"].value == before != 9
        with pytest.raises(FormatError, match="steps of 8"):
            device.controls.try_set(rds_ps_name="abc")


def test_keys(controls):
    gain = controls["gain_automatic"]
    for key in (ControlId.AUTOGAIN, 0x980912, "Gain, Automatic", "autogain", "V4L2_CID_AUTOGAIN"):
        assert controls[key] is gain
    assert gain.control_class == ControlClass.USER
    assert controls["power_present"].control_class == ControlClass.DV
    assert "zoom_absolute" not in controls
    assert controls.get("zoom_absolute", 5) == 5
    with pytest.raises(KeyError):
        controls[12345]
    with pytest.raises(FormatError, match="twice"):
        controls.set({"autogain": 0, "gain_automatic": 1})


def test_buttons(controls):
    controls["button"].press()
    with pytest.raises(DeviceError, match="write-only"):
        _ = controls["button"].value
    with pytest.raises(FormatError, match="no button"):
        controls["brightness"].press()


def test_an_automatic_switch_is_named_or_goes_first(controls, vivid):
    with pytest.raises(DeviceError, match="gain_automatic=0"):
        controls["gain"].value = 7
    controls.set({"gain": 7, "gain_automatic": False})
    assert witness(vivid, "gain", "gain_automatic") == {"gain": "7", "gain_automatic": "0"}


def test_profiles(controls, vivid, tmp_path):
    changed = {"gain_automatic": 0, "gain": 9, "hue": -5, "string": "abc", "menu": 1}
    controls.set({**changed, "u32_dynamic_array": [12, 13], "area": (3, 4)})
    controls.save(tmp_path / "p.json")
    saved = json.loads((tmp_path / "p.json").read_text())["controls"]
    assert not {"disconnect", "read_only_integer_32_bits"} & set(saved)
    controls.reset()
    assert witness(vivid, "hue", "gain_automatic") == {"hue": "0", "gain_automatic": "1"}
    assert "gain" not in controls.profile()["controls"]
    controls.restore(tmp_path / "p.json")
    assert controls.get(list(changed)) == changed
    assert controls["u32_dynamic_array"].value.tolist() == [12, 13]
    assert controls.profile()["controls"] == saved


def test_a_failed_restore_changes_nothing(controls):
    before = controls.profile()
    profile = {"version": 1, "controls": {"hue": 3, "gain_automatic": 0, "contrast": 999}}
    with pytest.raises(FormatError, match="contrast"):
        controls.restore(profile)
    profile["controls"] = {"hue": 3, "zoom_absolute": 1}
    with pytest.raises(UnknownControl):
        controls.restore(profile)
    assert controls.profile() == before
    controls.restore(profile, skip_missing=True)
    assert controls["hue"].value == 3


def test_watch_sees_other_programs_and_our_own_changes(controls, vivid):
    with controls.watch("hue", "gain", timeout=30) as changes:
        v4l2_ctl(vivid, "--set-ctrl", "hue=-3")
        event = next(iter(changes))
        assert (event.name, event.value, event.changes) == ("hue", -3, ControlChange.VALUE)
        controls["gain_automatic"].value = False
        event = changes.get()
        assert event.name == "gain"
        assert event.changes & ControlChange.FLAGS
        assert not event.flags & ControlFlag.INACTIVE
    with controls.watch("bitmask", initial=True, timeout=0) as changes:
        assert changes.get().value == 0x80002000
        with pytest.raises(Timeout):
            changes.get()


def test_watch_with_asyncio(controls):
    async def main():
        with controls.watch("integer_64_bits", timeout=30) as changes:
            asyncio.get_running_loop().call_later(0.05, controls.set, {"integer_64_bits": 2**40})
            async for event in changes:
                return event.value

    assert asyncio.run(main()) == 2**40


def test_auto_exposure_closes_the_loop_on_a_driver(controls, vivid):
    # vivid has no exposure, but its brightness acts on the picture much as one would.
    controls.set(test_pattern="100% Black", osd_text_mode=2)
    loop = AutoExposure(controls, exposure="brightness", target=0.3, delay=1)
    with Camera(vivid, size=(320, 180), fps=60, timeout=30) as cam:
        assert any(loop.update(frame) for frame in cam.frames(200))
        assert loop.brightness == pytest.approx(0.3, abs=0.04)
    assert controls["brightness"].value == pytest.approx(128 + 0.3 * 255, abs=16)
