"""The controls of USB cameras, on uvcvideo. What the camera itself holds is the witness."""

import functools
import json
import warnings
from dataclasses import replace

import numpy as np
import pytest

import v4lkit
from tests.support import drivers
from tests.support.webcam import SMALL, model
from tests.support.webcam.model import CONTROLS, GET_CUR, GET_DEF, MOTORS, SET_CUR, SPEEDS
from v4lkit import Camera, Device
from v4lkit.cli import main

DEFAULTS = {name: control.default for name, control in CONTROLS.items()}
MANUAL, AUTO, SHUTTER, APERTURE = 1, 2, 4, 8  # On the wire, where they differ from V4L2's.
STALLS = (*range(model.NOT_READY, model.INVALID_VALUE + 1), model.UNKNOWN)


@pytest.fixture
def plug(plug):
    """These tests need few frames, and each takes long to emulate."""
    return functools.partial(plug, streams=(model.Stream("YUY2", {SMALL: (5, 4)}),), bulk=True)


def changed(name, **fields):
    return {**CONTROLS, name: replace(CONTROLS[name], **fields)}


def profile_of(**values):
    return {"kind": "v4lkit control profile", "version": 1, "controls": values}


def test_the_controls_are_those_that_v4l2_ctl_lists(plug):
    webcam = plug(controls={**CONTROLS, **MOTORS, **SPEEDS})
    lines = drivers.v4l2_ctl(webcam.path, "-l").splitlines()
    with Device(webcam.path) as device:
        assert list(device.controls) == [line.split()[0] for line in lines if " 0x" in line]
        with pytest.raises(v4lkit.DeviceError, match="Set auto_exposure=1 first"):
            device.controls.set(exposure_absolute=100)
        webcam.writes()
        device.controls.set(exposure_absolute=100, exposure_auto="manual")
        assert webcam.writes() == [("exposure_mode", MANUAL), ("exposure", 100)]


@pytest.mark.parametrize(
    ("offered", "on", "off"),
    [(MANUAL | APERTURE, APERTURE, MANUAL), (15, AUTO, MANUAL), (AUTO | SHUTTER, AUTO, SHUTTER)],
)
def test_true_is_an_automatic_exposure_mode_and_false_a_manual_one(plug, offered, on, off):
    webcam = plug(controls=changed("exposure_mode", step=offered, default=on))
    with Device(webcam.path) as device:
        for no, yes in ((False, True), ("manual", "auto"), ("off", "On"), (np.False_, np.True_)):
            for value, mode in ((no, off), (yes, on)):
                device.controls.set(auto_exposure=value)
                assert webcam.values()["exposure_mode"] == mode
        advice = f"auto_exposure={1 if off == MANUAL else 2} first"
        with pytest.raises(v4lkit.DeviceError, match=advice):
            device.controls.set(exposure_time_absolute=100)


def test_a_camera_with_no_manual_exposure_says_so(plug):
    with Device(plug(controls=changed("exposure_mode", step=APERTURE)).path) as device:
        with pytest.raises(v4lkit.DeviceError, match="offers no manual mode"):
            device.controls.set(exposure_time_absolute=100)
        with pytest.raises(v4lkit.FormatError, match="Aperture Priority"):
            device.controls.set(auto_exposure=False)


def test_nothing_but_setting_a_speed_starts_a_motor(plug):
    webcam = plug(controls={**CONTROLS, **SPEEDS})

    def started():
        writes = [(name, value) for name, value in webcam.writes() if name in SPEEDS]
        return [value for name, value in writes if value[0] or (name != "zoom_speed" and value[2])]

    with Camera(webcam.path, size=SMALL, reconnect=True, timeout=20) as camera:
        controls = camera.controls
        controls.reset()
        controls["pan_speed"].reset()
        assert main(["controls", webcam.path, "tilt_speed=default", "zoom_continuous=default"]) == 0
        controls.restore(profile_of(pan_speed=20, zoom_continuous=100, gain=3))
        assert (started(), webcam.values()["gain"]) == ([], 3)

        controls.set(pan_speed=30, zoom_continuous=50)
        assert len(started()) == 2
        assert not {"pan_speed", "zoom_continuous"} & set(controls.profile()["controls"])
        controls.reset()
        assert (webcam.values()["zoom_speed"][0], webcam.values()["pan_tilt_speed"][0]) == (0, 0)

        controls.set(tilt_speed=30)
        webcam.unplug()
        webcam.plug()
        camera.read()
        assert started() == []


def test_pan_and_tilt_are_restored_in_one_request(plug):
    # Written apart, the second would send the first axis back to where it is at that moment.
    webcam = plug(controls={**CONTROLS, **MOTORS}, readings={"pan_tilt": (0, 0)})
    with Device(webcam.path) as device:
        device.controls.restore(profile_of(pan_absolute=7200, gain=1, tilt_absolute=-3600))
    assert webcam.values()["pan_tilt"] == (7200, -3600)


def test_values_outside_their_own_range_are_left_out(plug):
    controls = changed("contrast", default=57343)
    controls["power_line"] = replace(CONTROLS["power_line"], default=3)
    webcam = plug(controls=controls, readings={"brightness": -8193})
    with Device(webcam.path) as device:
        device.controls.set(gain=77)
        with pytest.warns(UserWarning) as caught:
            profile = device.controls.profile()
        assert [str(each.message).split()[0] for each in caught] == [
            "brightness",
            "contrast",
            "power_line_frequency",
        ]
        assert caught[0].filename == __file__
        device.controls.set(brightness=5, contrast=9)
        with pytest.warns(UserWarning, match="contrast|power_line"):
            device.controls.reset()
        assert [webcam.values()[name] for name in ("gain", "brightness", "contrast")] == [0, 0, 9]
        device.controls.restore(profile)
        assert webcam.values()["gain"] == 77
        with pytest.warns(UserWarning, match="contrast.*57343"):  # As version 0.1 saved it.
            device.controls.restore(profile_of(contrast=57343, gain=5))
        with pytest.raises(v4lkit.FormatError, match="0 to 255"):
            device.controls.restore(profile_of(contrast=20, gain=999))
        assert [webcam.values()[name] for name in ("gain", "contrast")] == [5, 9]


@pytest.mark.parametrize("name", ["gain", "focus_auto"])
def test_a_control_that_stalls_leaves_the_others_and_appears_when_it_answers(plug, name):
    webcam = plug()
    hidden = {"focus_auto": {"focus_absolute", "focus_automatic_continuous"}}.get(name, {name})
    for code in STALLS if name == "gain" else (model.INVALID_VALUE,):
        webcam.set(failures={(name, None): code})
        with Device(webcam.path) as device:
            assert len(device.controls) == 11 - len(hidden), code
            assert not hidden & set(device.controls)
    with Device(webcam.path) as device:
        with pytest.raises(KeyError, match="does not answer"):
            device.controls[min(hidden)]
        with pytest.warns(UserWarning, match=min(hidden)):
            device.controls.restore(profile_of(**{min(hidden): 5, "contrast": 7}))
        assert webcam.values()["contrast"] == 7
        webcam.set(failures={})
        assert hidden <= set(device.controls)
        assert len(device.controls) == 11


@pytest.mark.parametrize("request_code", [GET_CUR, SET_CUR])
def test_a_control_that_stalls_one_request_does_not_stop_profiles(plug, request_code):
    webcam = plug(controls=changed("gain", info=0x0B))
    with Device(webcam.path) as device:
        for code in (model.NOT_READY, model.POWER, model.INVALID_VALUE, model.UNKNOWN):
            webcam.set(failures={("gain", request_code): code})
            webcam.values(gain=1)
            assert ("gain" in device.controls.profile()["controls"]) == (request_code == SET_CUR)
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                device.controls.restore(profile_of(gain=9, contrast=code % 90))
                assert webcam.values()["contrast"] == code % 90
                assert webcam.values()["gain"] == (1 if request_code == SET_CUR else 9)
                device.controls.reset()
            assert webcam.values()["contrast"] == 32
            assert len(caught) == (2 if request_code == SET_CUR else 0)
        webcam.set(failures={("gain", None): model.NOT_READY})
        with pytest.raises(v4lkit.DeviceError, match=r"Cannot set gain .* not ready"):
            device.controls.set(gain=3)


def test_a_control_that_never_answers_is_waited_for_once(plug):
    webcam = plug(failures={("gain", GET_DEF): model.SILENT})
    with Device(webcam.path) as device:
        assert "gain" not in device.controls
        webcam.set(failures={})  # Asking again would now find it.
        device.controls.reset()
        assert len(device.controls) == 10


def test_controls_that_need_the_stream_are_set_at_opening_and_after_reconnecting(plug):
    webcam = plug(idle_controls=False)
    with Camera(
        webcam.path, size=SMALL, reconnect=True, timeout=20, controls={"gain": 9}
    ) as camera:
        camera.controls.set(contrast=11)
        webcam.unplug()
        webcam.plug()
        camera.read()
        assert webcam.values() == {**DEFAULTS, "gain": 9, "contrast": 11}


def test_restoring_does_not_trust_the_drivers_cache(plug):
    webcam = plug(controls=changed("exposure", info=3))
    with Device(webcam.path) as device:
        device.controls.set(auto_exposure=False, exposure_time_absolute=100, gain=9)
        profile, before = device.controls.profile(), webcam.values()
        device.controls.set(auto_exposure=True)
        webcam.values(exposure=600, gain=50)
        device.controls.restore(profile)
        assert webcam.values() == before
        webcam.values(contrast=1)
        device.controls.reset()
        assert webcam.values()["contrast"] == 32


def test_a_value_that_the_camera_changes_is_read_afresh(plug):
    webcam = plug()
    with Device(webcam.path) as device:
        exposure = device.controls["exposure_time_absolute"]
        device.controls.set(auto_exposure=True)  # uvcvideo reads the exposure now, and keeps it.
        webcam.values(exposure=600)
        assert exposure.value == 600


@pytest.mark.parametrize("info", [0x0B, 3], ids=["says that it changes", "does not say"])
def test_locked_values_and_those_of_other_programs_survive_reconnecting(plug, info):
    webcam = plug(controls=changed("exposure", info=info), forgets=("exposure",))
    with Camera(webcam.path, size=SMALL, reconnect=True, timeout=20) as camera:
        drivers.v4l2_ctl(webcam.path, "-c", "focus_automatic_continuous=0")
        drivers.v4l2_ctl(webcam.path, "-c", "focus_absolute=55,contrast=3")
        camera.read()
        for lock in (False, True, False):
            if lock:
                webcam.values(exposure=600)
                camera.controls.set(auto_exposure=False)
            before = webcam.values()
            webcam.unplug()
            webcam.plug()
            camera.read()
            assert webcam.values() == before


def test_controls_at_opening(plug, tmp_path):
    webcam = plug(forgets=("exposure", "gain"))
    wanted = {"exposure_absolute": 100, "auto_exposure": "manual", "gain": 9}
    expected = {**DEFAULTS, "exposure_mode": MANUAL, "exposure": 100, "gain": 9}
    with Camera(webcam.path, size=SMALL, controls=wanted) as camera:
        assert webcam.values() == expected
        camera.controls.save(tmp_path / "profile.json")
        camera.configure(fps=4)
        assert webcam.values() == expected
    for profile in (tmp_path / "profile.json", json.loads((tmp_path / "profile.json").read_text())):
        webcam.values(**DEFAULTS)
        with Camera(webcam.path, size=SMALL, controls=profile):
            assert webcam.values() == expected
    for bad, error in (({"gian": 1}, "Did you mean gain"), ({"gain": 999}, "0 to 255")):
        with pytest.raises(v4lkit.Error, match=error):
            Camera(webcam.path, size=SMALL, controls=bad)
    Camera(webcam.path, size=SMALL).close()


def test_controls_at_opening_reach_the_first_frame_and_move_a_motor_once(plug):
    webcam = plug(controls={**CONTROLS, **SPEEDS})
    webcam.writes()
    with Camera(webcam.path, size=SMALL, controls={"gain": 9, "zoom_continuous": 5}):
        writes = [name for name, _ in webcam.writes()]
    assert (writes[0], writes.count("gain"), writes.count("zoom_speed")) == ("gain", 2, 1)


def test_the_capture_command_sets_controls_over_a_profile(plug, tmp_path):
    webcam = plug()
    (tmp_path / "p.json").write_text(json.dumps(profile_of(gain=9, contrast=3)))
    options = ["--profile", tmp_path / "p.json", "--control", "gain=7", "-o", tmp_path / "a.raw"]
    options += ["--control", "exposure_absolute=100", "--control", "auto_exposure=false", "-n", 1]
    assert main(["capture", webcam.path, "--timeout", "20", *map(str, options)]) == 0
    manual = {"exposure_mode": MANUAL, "exposure": 100}
    assert webcam.values() == {**DEFAULTS, **manual, "gain": 7, "contrast": 3}


def test_setting_a_control_reconnects(plug):
    webcam = plug()
    with Camera(webcam.path, size=SMALL, reconnect=True, controls={"gain": 9}) as camera:
        contrast = camera.controls["contrast"]
        webcam.unplug()
        camera.timeout = 0.2
        with pytest.raises(v4lkit.Disconnected, match="not come back"):
            contrast.value = 1
        webcam.plug(port=1)
        camera.timeout = 20
        contrast.value = 2
        assert webcam.values() == {**DEFAULTS, "gain": 9, "contrast": 2}
        webcam.unplug()
        webcam.plug()
        assert (contrast.value, camera.stats.reconnects) == (2, 2)
        unit = camera.device.extension_units[0]
        webcam.unplug()
        webcam.plug()
        unit.set(1, bytes([5, 0, 0, 0]))
        assert (webcam.values()["vendor"], webcam.values()["contrast"]) == (5, 2)
        camera.read()
