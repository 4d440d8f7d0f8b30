"""`v4lkit list`, `info`, `controls` and `set`."""

import json
import re

import pytest

from tests.support import drivers
from tests.support.drivers import v4l2_ctl
from v4lkit import Device
from v4lkit.cli import main
from v4lkit.v4l2 import ControlWatch


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main(list(map(str, arguments))) == status, capsys.readouterr().err
        printed = capsys.readouterr()
        if status:
            assert printed.err.count("\n") == 1
            return printed.err
        return json.loads(printed.out) if "--json" in arguments else printed.out

    return run


def test_list(run, vivid, vivid_meta, vimc):
    cameras = run("list", "--json")
    assert (cameras[0]["path"], cameras[0]["id"]) == (vivid, "platform:vivid-000")
    assert vivid_meta not in [each["path"] for each in cameras]
    assert re.search(rf"{vivid} +vivid", run("list"))
    kinds = {each["path"]: each["kind"] for each in run("list", "--all", "--json")}
    assert (kinds[vivid_meta], kinds[vimc]) == ("meta_capture", "media controller")


def test_info_of_a_camera(run, vivid, monkeypatch):
    every = Device.formats

    def two(*arguments):  # The modes of all 83 take 4,000 calls.
        return [each for each in every(*arguments) if each.pixel_format.name in ("YUYV", "RGB24")]

    monkeypatch.setattr(Device, "formats", two)
    report = run("info", vivid, "--json")
    stream = report["streams"][0]
    assert (report["driver"], report["input"], stream["fps"]) == ("vivid", 0, 5)
    assert "streaming" in report["capabilities"]
    assert stream["formats"][0]["modes"][-1] == {"size": [3840, 2160], "fps": rates_at_4k(vivid)}
    assert report["choice"]["mode"] == "RGB24 640x360 at 30 fps"


def rates_at_4k(vivid):
    """The fastest first. They differ from one kernel to the next."""
    said = v4l2_ctl(vivid, "--list-frameintervals", "width=3840,height=2160,pixelformat=YUYV")
    return sorted(map(float, re.findall(r"([\d.]+) fps", said)), reverse=True)


def test_info_explains_a_choice(run, vivid):
    text = run("info", vivid, "--size", "3840x2160", "--fps", "30", "--format", "NV12")
    choice = f"NV12 3840x2160 at {rates_at_4k(vivid)[0]:g} fps"
    assert re.search(rf"Choice: +{choice}\nWhy: .+\nNot offered: +30 fps", text)
    assert "640/360" in v4l2_ctl(vivid, "-V")


@pytest.mark.parametrize(
    ("node", "words"),
    [
        ("vivid_output", "Pixel aspect: +54/59"),
        ("vivid_radio", r"tuner 0 .* at 95 MHz; .*\(FM\)"),
        ("vivid_sdr", "Format: +CU08"),
        ("vicodec_decoder", "FWHT +640x360 to 4096x2160 in steps of 8x8"),
        ("loopback", "1 to 1000"),
        ("vimc", r"<- Debayer B:1 \[off\]"),
    ],
)
def test_info_of_other_nodes(run, request, node, words):
    node = request.getfixturevalue(node)
    assert re.search(words, run("info", node))


def test_a_media_graph_as_json(run, vimc):
    report = run("info", vimc, "--json")
    assert report["entities"][0]["pads"][0]["format"]["width"] == 640
    assert report["links"][0]["source"]["entity"] == "Sensor A"


def test_a_subdevice(run, vimc):
    scaler = drivers.video_node("Scaler")
    assert "Pad 0: RGB888_1X24 640x480, crop" in run("info", scaler)
    assert run("info", scaler, "--json")["pads"][1]["format"]["code"] == "rgb888_1x24"
    assert "test_pattern" in run("controls", drivers.video_node("Sensor A"))


def test_controls(run, vivid):
    assert re.search(r"menu +3 \(Menu Item 3\)", run("controls", vivid))
    items = ("hue=-7", "gain=0x10", "gain_automatic=off", "menu=Menu Item 4", "string=007")
    more = ("u32_dynamic_array=11,12", "u32_1_element_array=[99]", "area=3x4", "button=1")
    shown = run("controls", vivid, "--json", *items, *more)
    values = [each["value"] for each in shown]
    assert values == [-7, 16, False, 4, "007", [11, 12], [99], [3, 4], None]
    assert v4l2_ctl(vivid, "-C", "hue,gain") == "hue: -7\ngain: 16\n"
    assert run("controls", vivid, "hue=default", "--json")[0]["value"] == 0
    assert "-128 to 128" in run("controls", vivid, "volume=1", "hue=999", status=1)
    assert "Did you mean hue" in run("controls", vivid, "huee", status=1)
    assert v4l2_ctl(vivid, "-C", "volume") == "volume: 200\n"


def test_profiles(run, vivid, tmp_path):
    run("controls", vivid, "contrast=5", "--save", tmp_path / "p.json")
    assert run("controls", vivid, "contrast", "--reset", "--json")[0]["value"] == 128
    assert "0 to 255" in run(
        "controls", vivid, "hue=1", "volume=999", "--restore", tmp_path / "p.json", status=1
    )
    assert v4l2_ctl(vivid, "-C", "contrast") == "contrast: 128\n"
    run("controls", vivid, "--restore", tmp_path / "p.json")
    assert v4l2_ctl(vivid, "-C", "contrast") == "contrast: 5\n"


def test_watch(vivid, monkeypatch, capsys):
    def one_change(watch):
        v4l2_ctl(vivid, "-c", "hue=12")
        yield watch.get()
        raise KeyboardInterrupt

    monkeypatch.setattr(ControlWatch, "__iter__", one_change)
    assert main(["controls", vivid, "hue", "--watch"]) == 130
    assert capsys.readouterr().out == "hue=12 (value)\n"


def test_set(run, vivid, tmp_path):
    v4l2_ctl(vivid, "--get-edid", f"pad=3,file={tmp_path}/edid.txt")
    with Device(vivid) as device:
        edid = device.get_edid(3)
        device.set_edid(b"", 3)
        options = ("--input", "HDMI", "--timings", "1920x1080p60", "--edid", tmp_path / "edid.txt")
        text = run("set", vivid, *options, "--crop", "0,0,640,480")
        assert device.get_edid() == edid
    assert "crop: 640x480 at (0, 0)" in text
    assert "Active width: 1920" in v4l2_ctl(vivid, "--get-dv-timings")
    assert "standard: NTSC" in run("set", vivid, "--input", "2", "--standard", "ntsc")
    assert "--input" in run("set", vivid, "--link", "a", "b", status=1)


def test_set_on_a_media_graph(run, vimc):
    node = drivers.video_node("Raw Capture 1")
    try:
        assert "SGBRG8 64x48" in run("set", node, "--pipeline", "--format=SGBRG8", "--size=64x48")
        run("set", vimc, "--unlink", "Debayer A", "Scaler")
        assert re.search(r"(?s)SGBRG8_1X8 64x48.*<- Debayer A:1 \[off\]", run("info", vimc))
    finally:
        drivers.reload("vimc")
