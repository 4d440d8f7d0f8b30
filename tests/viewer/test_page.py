"""The page in headless Chromium. V4LKIT_SCREENSHOTS names a folder for a picture of each test."""

import io
import os
import re
import shlex
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

import v4lkit
from tests.support import needs
from tests.support.camera import assert_bars, bars_of, eventually
from tests.support.photos import ffmpeg_frames, mosaic, padded
from tests.support.viewer import command
from v4lkit.cli import main

MARKUP = "<img src=x onerror=alert(1)>"
ONLY_LOOPBACK = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=needs.tool("chromium"), args=[ONLY_LOOPBACK, "--disable-gpu"]
        )


@pytest.fixture
def page(browser, request):
    """Fails the test if a script fails, or if the page asks for anything but its own server."""
    context = browser.new_context(
        viewport={"width": 1100, "height": 680}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, mishaps = context.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", mishaps.append)
    page.on("console", lambda line: "Security" in line.text and mishaps.append(line.text))
    page.on("request", lambda sent: "//127.0.0.1:" in sent.url or mishaps.append(sent.url))
    yield page
    if folder := os.environ.get("V4LKIT_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{request.node.name}.png")
    context.close()
    assert mishaps == []


@pytest.fixture(scope="module")
def camera():
    with command("pattern:", "--size", "320x240", "--fps", "10") as client:
        yield client


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / f"{MARKUP} it's.raw"
    path.write_bytes(bytes(64) + padded(ffmpeg_frames("nv12", 372, 254, 3), 372, 384))
    with command(path) as client:
        yield client


def drawn(page, size):
    """Waits for a picture of that size, and gives what the screen shows of it."""
    canvas = page.locator("#canvas")
    expect(canvas).to_have_attribute("data-size", "{}x{}".format(*size))
    shot = Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")
    scale = min(shot.width / size[0], shot.height / size[1])
    x, y = (round((whole - side * scale) / 2) for whole, side in zip(shot.size, size, strict=True))
    return np.asarray(shot.crop((x, y, shot.width - x, shot.height - y)))


def test_live_picture_rate_and_snapshot(page, camera):
    page.goto(camera.url)
    first = drawn(page, (320, 240))
    assert_bars(first, row=50, tolerance=6)
    eventually(lambda: not np.array_equal(drawn(page, (320, 240)), first))
    expect(page.locator("#rate")).to_have_text(re.compile(r"^[1-9]\d?\.\d$"))
    with page.expect_download() as download:
        page.click("#snapshot")
    assert download.value.suggested_filename.endswith(".png")
    assert_bars(np.asarray(Image.open(download.value.path())), row=0)


def test_controls_change_the_picture_and_follow_others(page, camera):
    page.goto(camera.url)
    row = page.locator("[data-name=brightness]")
    row.get_by_role("spinbutton").fill("168")
    page.keyboard.press("Enter")
    eventually(lambda: abs(bars_of(drawn(page, (320, 240)), row=50)[-1, 0] - 40) < 5)
    camera.json("control", {"name": "brightness", "value": 99})
    expect(row.get_by_role("slider")).to_have_value("99")
    row.get_by_role("spinbutton").fill("999")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("from 0 to 255")
    expect(row.get_by_role("spinbutton")).to_have_value("99")
    row.get_by_role("button").click()
    expect(row.get_by_role("slider")).to_have_value("128")


def test_a_drivers_words_stay_text_and_inactive_controls_are_grey(page, camera):
    """No test driver has markup in its names, so the server's answer is changed on the way."""

    def rename(route):
        status = route.fetch().json()
        control = {"name": MARKUP, "title": MARKUP, "group": MARKUP, "inactive": True}
        status["controls"] = [control | {"widget": "menu", "menu": [[0, MARKUP]], "value": 0}]
        route.fulfill(json=status | {"problem": MARKUP})

    page.route("**/status?*", rename)
    page.goto(camera.url)
    for part in ("#problem", "summary", ".control label", ".control option"):
        expect(page.locator(part)).to_have_text(MARKUP)
    expect(page.locator(".control select")).to_be_disabled()
    expect(page.locator(".control")).to_have_css("opacity", "0.4")
    assert page.locator("img").count() == 0
    page.unroute_all(behavior="ignoreErrors")


def test_mode_picker_and_the_end_of_the_server(page):
    with command("pattern:", "--size", "320x240", "--fps", "5") as client:
        page.goto(client.url)
        page.select_option("#mode [name=size]", "640x480")
        drawn(page, (640, 480))
        page.select_option("#mode [name=pixel_format]", "SRGGB10")
        expect(page.get_by_label("Develop automatically")).to_be_visible()
        page.select_option("#mode [name=fps]", "10")
        wanted = {"pixel_format": "SRGGB10", "size": "640x480", "fps": "10"}
        eventually(lambda: page.title() and client.json("status")["mode"] == wanted)
    expect(page.get_by_role("alert")).to_contain_text("still running")


def test_a_dump_opens_at_its_best_guess(page, clip):
    page.goto(clip.url)
    expect(page.locator("h1")).to_contain_text(MARKUP)
    assert page.locator("img[src=x]").count() == 0
    for name, value in {"width": "372", "height": "254", "strides": "384", "header": "64"}.items():
        expect(page.locator(f"#layout [name={name}]")).to_have_value(value)
    expect(page.locator("#fit-note")).to_contain_text("3 frames")
    page.locator(".guess", has_text="NV12 372x254").first.click()
    expect(page.locator(".guess[aria-pressed=true]")).to_contain_text("NV12")
    shown = Image.fromarray(drawn(page, (372, 254))).resize((93, 63), Image.BOX)
    rgb = Image.fromarray(ffmpeg_frames("rgb24", 372, 254, 3)[0].reshape(254, 372, 3))
    assert np.abs(np.asarray(shown, int) - rgb.resize((93, 63), Image.BOX)).mean() < 3


def test_fields_slider_and_the_command_to_copy(page, clip, tmp_path, monkeypatch):
    page.goto(clip.url)
    drawn(page, (372, 254))
    page.fill("#layout [name=strides]", "100")
    expect(page.get_by_role("alert")).to_contain_text("100")
    page.fill("#layout [name=strides]", "383")
    page.keyboard.press("ArrowUp")
    expect(page.get_by_role("alert")).to_be_hidden()
    page.fill("#layout [name=width]", "200")
    page.select_option("#layout [name=pixel_format]", "NV21")
    page.select_option("#layout [name=matrix]", "bt709")
    page.locator("#frame").fill("2")
    expect(page.locator("#command")).to_contain_text("--frames 2")
    page.click("#copy")
    expect(page.locator("#copy")).to_have_text("Copied")
    words = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    monkeypatch.chdir(tmp_path)
    assert main(words[1:]) == 0
    fields = {"pixel_format": "NV21", "width": 200, "height": 254, "strides": 384, "header": 64}
    served = clip.read("picture", **fields, matrix="bt709", frame=2, lossless=1)
    assert Image.open("frame.png").tobytes() == Image.open(io.BytesIO(served)).tobytes()
    page.click("#play")
    expect(page.locator("#position")).to_have_text("1 / 2")
    page.click("#play")
    expect(page.locator("#play")).to_have_text("Play")


def test_zoom_shows_the_stored_samples(page, tmp_path):
    samples = mosaic("GRBG", 372, 254, 10)
    path = tmp_path / "sensor_372x254_SGRBG10.raw"
    path.write_bytes(samples.tobytes())
    with command(path) as client:
        page.goto(client.url)
        drawn(page, (372, 254))
        page.click("#values")
        expect(page.locator("#zoom")).to_have_text(re.compile("^56"))
        box = page.locator("#canvas").bounding_box()
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(middle[0] + 28, middle[1] + 28)
        expect(page.locator("#readout")).to_have_text(f"x 186 y 127 B {samples[127, 186]}")
        page.mouse.down()
        page.mouse.move(middle[0] + 28 + 56, middle[1] + 28)
        page.mouse.up()
        page.mouse.move(middle[0] + 28, middle[1] - 28)
        expect(page.locator("#readout")).to_have_text(f"x 185 y 126 R {samples[126, 185]}")


def test_record_and_download(page, tmp_path):
    with command("pattern:", "--size", "320x240", "--record-in", tmp_path) as client:
        page.goto(client.url)
        page.select_option("#plane", "U")
        eventually(lambda: np.ptp(drawn(page, (320, 240))[50].astype(int), axis=1).max() < 3)
        page.select_option("#record-kind", "y4m")
        page.click("#record")
        expect(page.locator("#recording")).to_contain_text(re.compile(r"[1-9]\d* frames"))
        page.get_by_role("button", name="Stop").click()
        with page.expect_download() as download:
            page.click("#recording a[href]")
        (kept,) = tmp_path.iterdir()
        assert download.value.suggested_filename == kept.name
        assert Path(download.value.path()).read_bytes() == kept.read_bytes()
    assert_bars(v4lkit.Dump(kept)[0].to("RGB"), row=0)


def test_two_dumps_with_a_split_a_difference_and_save(page, tmp_path):
    a = ffmpeg_frames("rgb24", 372, 254, 2).reshape(2, 254, 372, 3)
    b = a.copy()
    b[1, 100:, 40:330, 2] ^= 128
    for name, frames in {"a.raw": a, "b.raw": b}.items():
        (tmp_path / name).write_bytes(frames.tobytes())
    with command(tmp_path / "a.raw", tmp_path / "b.raw", "-f", "RGB24", "-s", "372x254") as client:
        page.goto(client.url)
        expect(page.locator("#verdict")).to_contain_text("identical")
        page.locator("#frame").fill("1")
        expect(page.locator("#planes tbody tr").last).to_have_text(re.compile("B.*12844,660"))
        small = Image.fromarray(drawn(page, (372, 254))).resize((372, 254), Image.BOX)
        blue = np.asarray(small, int)[150:250, :, 2]
        assert np.abs(blue - a[1, 150:250, :, 2])[:, :170].mean() < 20
        assert np.abs(blue - b[1, 150:250, :, 2])[:, 200:].mean() < 20
        page.locator("#divider").press("ArrowRight")
        with page.expect_download() as download:
            page.click("#save")
        saved = np.asarray(Image.open(download.value.path()))
        assert np.array_equal(saved, np.hstack([a[1, :, :193], b[1, :, 193:]]))
        page.get_by_role("button", name="Difference", exact=True).click()
        expect(page.locator("#divider")).to_be_hidden()
        page.click("#first")
        page.hover("#canvas")
        red, green, blue = a[1, 100, 40]
        values = f"x 40 y 100 R {red} G {green} B {blue}/{blue ^ 128}"
        expect(page.locator("#readout")).to_have_text(values)


def test_a_screen_shows_named_pictures_side_by_side(page):
    rgb = ffmpeg_frames("rgb24", 372, 254).reshape(254, 372, 3)
    depth = rgb[..., 1] / np.float32(8)
    with v4lkit.Screen(port=0, title=MARKUP) as screen:
        page.goto(screen.url)
        expect(page.locator("#waiting")).to_be_visible()
        screen.show(rgb)
        screen.show(depth, MARKUP)
        expect(page.locator("#panes canvas[data-size='372x254']")).to_have_count(2)
        for part in ("h1", "figcaption b"):
            expect(page.locator(part)).to_have_text(MARKUP)
        assert page.locator("img").count() == 0
        left, right = (each.bounding_box() for each in page.locator("#panes canvas").all())
        assert left["x"] + left["width"] <= right["x"]
        # Both zoom together, each with its own values.
        page.click("#values")
        colors = "R {} G {} B {}".format(*rgb[127, 186])
        for box, values in ((left, colors), (right, f"{depth[127, 186]:g}")):
            page.mouse.move(box["x"] + box["width"] / 2 + 28, box["y"] + box["height"] / 2 + 28)
            expect(page.locator("#readout")).to_have_text(f"x 186 y 127 {values}")
        screen.remove(MARKUP)
        for index in range(9):
            screen.show(rgb[: 10 + index], str(index))
        expect(page.locator("#panes canvas[data-size]")).to_have_count(10)
    expect(page.get_by_role("alert")).to_contain_text("still running")
    assert page.locator("#panes canvas").count() == 10
    with v4lkit.Screen(urlsplit(screen.url).port, token=screen.url.split("/")[-2]) as again:
        again.show(rgb[:100])
        expect(page.locator("#panes canvas")).to_have_count(1)
        expect(page.locator("#panes canvas")).to_have_attribute("data-size", "372x100")


@pytest.mark.parametrize("path", ["stream.mjpg", "snapshot.jpg"])
def test_an_img_tag_on_another_page_shows_the_last_picture(page, path):
    def color():
        return Image.open(io.BytesIO(page.screenshot())).convert("RGB").getpixel((30, 30))

    with v4lkit.Screen(port=0) as screen:
        screen.show(np.full((64, 64, 3), 200, np.uint8))
        page.set_content(f'<img src="{screen.url}{path}">', wait_until="commit")
        eventually(lambda: color() == (200, 200, 200), 60)
        if path == "stream.mjpg":
            screen.show(np.full((64, 64, 3), 50, np.uint8))
            eventually(lambda: color() == (50, 50, 50), 60)
