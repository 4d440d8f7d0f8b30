"""`develop=True`, the levels that it finds, and how they move in a stream."""

import pickle

import cv2
import numpy as np
import pytest
import rawpy

import v4lkit
from tests.pixels.engine.raw.filters import ORDERS, mosaic_of
from tests.support import needs
from v4lkit import Converter, Format, FormatError, Frame

SENSITIVITY = np.array([0.55, 1, 0.4])


def scene(low=0.01):
    """Grey patches of many brightnesses, the brightest at 1."""
    patches = np.geomspace(low, 1, 48).reshape(6, 8)
    return np.kron(patches, np.ones((32, 32)))[..., None]


def seen(light, black, span, order="RGGB", top=1023, noise=0):
    signal = black + span * light * SENSITIVITY
    signal = signal + np.random.default_rng(0).normal(0, noise, signal.shape)
    return mosaic_of(np.clip(np.round(signal), 0, top).astype(np.uint16), order)


def develop(mosaic, name="SRGGB10", to="RGB", **options):
    return v4lkit.convert(mosaic, Format(name, *mosaic.shape[::-1]), to, develop=True, **options)


def patches(picture):
    return picture.reshape(6, 32, 8, 32, -1)[:, 4:-4, :, 4:-4].mean(axis=(1, 3)).reshape(48, -1)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    ("bits", "black", "span"),
    [(10, 64, 900), (10, 64, 150), (12, 0, 600), (12, 200, 1000), (14, 2048, 4000), (16, 64, 900)],
)
def test_a_grey_scene_comes_out_grey_and_bright_with_its_tones(order, bits, black, span):
    mosaic = seen(scene(), black, span, order, (1 << bits) - 1, noise=1)
    light = patches(develop(mosaic, f"S{order}{bits}", "RGB48", gamma=1)) / 65535
    truth = patches(scene())
    assert light[-1].min() > 0.85
    # A wrong black level would bend this line, and tint its dark end.
    assert abs(light[:36] / light[35, 1] - truth[:36] / truth[35]).max() < 0.04


def test_a_scene_without_shadows_keeps_the_usual_black_level():
    mosaic = seen(scene(low=0.6), 64, 100, noise=2)
    assert np.array_equal(develop(mosaic), develop(mosaic, black_level=64))


def test_borders_of_zeros_are_not_taken_for_black():
    mosaic = np.pad(seen(scene(), 64, 900), ((0, 0), (64, 64)))
    assert np.ptp(patches(develop(mosaic)[:, 64:-64]), axis=1).max() < 6


@pytest.mark.parametrize("name", ["SRGGB10", "SRGGB16"])
def test_highlights_are_white_wherever_the_sensor_clips(name):
    mosaic = seen(scene(), 64, 700)
    mosaic[:32, :128] = 1000
    assert (develop(mosaic, name)[4:28, 4:120] >= 254).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (3, 1), (6, 7), (64, 64)])
@pytest.mark.parametrize(("sample", "low", "high"), [(0, 0, 0), (64, 0, 0), (500, 200, 250)])
def test_frames_without_a_picture(shape, sample, low, high):
    for name in ("SRGGB10", "Y10"):
        picture = develop(np.full(shape, sample, np.uint16), name)
        assert low <= picture.min() == picture.max() <= high


def test_a_covered_lens_stays_dark():
    assert np.median(develop(seen(0 * scene(), 64, 0, noise=1.5))) < 64


def test_given_options_win_and_a_crop_is_part_of_the_whole():
    mosaic, fixed = seen(scene(), 64, 500), {"black_level": 60, "white_balance": (2, 1, 2)}
    plain = v4lkit.convert(mosaic, Format("SRGGB10", 256, 192), exposure=2, gamma=2.2, **fixed)
    assert np.array_equal(develop(mosaic, exposure=2, gamma=2.2, **fixed), plain)
    assert np.array_equal(develop(mosaic, crop=(71, 9, 99, 50)), develop(mosaic)[9:59, 71:170])


def test_shares_clip_both_ends_and_keep_grey():
    picture = develop(seen(scene(low=0.5), 64, 200), black_level="5%", exposure="5%", gamma=1)
    found = patches(picture)
    assert (found[:2] == 0).all() and (found[-2:] == 255).all() and 90 < found[24, 1] < 130
    assert np.ptp(found, axis=1).max() < 8


@pytest.mark.parametrize("to", ["GRAY", "Y16", "RGB"])
def test_a_monochrome_sensor_follows_the_formulas(to):
    samples = np.random.default_rng(0).integers(0, 4096, (9, 71), np.uint16)
    found = v4lkit.convert(samples, Format("Y12", 71, 9), to, black_level=200, exposure=2, gamma=2)
    exact = np.clip((samples - 200.0) / 3895 * 2, 0, 1) ** 0.5
    top = np.iinfo(found.dtype).max
    assert abs(np.atleast_3d(found) / top - exact[..., None]).max() <= max(0.6 / top, 2e-4)
    with pytest.raises(FormatError, match="Y12 is grey, so it takes no white_balance"):
        v4lkit.convert(samples, Format("Y12", 71, 9), white_balance="auto")


def test_a_black_level_of_twenty_bits_is_in_the_sensors_units():
    word = np.array([sum(589_824 << 20 * at for at in range(3))], "<u8")
    assert v4lkit.convert(word, Format("RAW_CRU20", 3, 1), "GRAY", black_level=131_072)[0, 0] == 128


@pytest.mark.parametrize(
    ("name", "fmt", "black"),
    [
        ("sensor/ColorCheckerRAW_1920x1080_12bit_BGGR.raw", "SBGGR12", 36),
        ("openisp/test.RAW", "SRGGB10", 0),
    ],
)
def test_real_frames_look_as_libraw_develops_them(name, fmt, black, tmp_path):
    frame = Frame(needs.data(name).read_bytes(), Format(fmt, 1920, 1080))
    v4lkit.save(tmp_path / "a.dng", frame, black_level=black)
    with rawpy.imread(str(tmp_path / "a.dng")) as raw:
        theirs = raw.postprocess(use_auto_wb=True, half_size=True, gamma=(2.4, 12.92))
    theirs = cv2.resize(theirs, (96, 54), interpolation=cv2.INTER_AREA)
    assert abs(frame.to(develop=True, size=(96, 54)).astype(int) - theirs).mean() < 5


FORMAT = Format("SRGGB10", 256, 192)
# A lamp is switched on after the first frame.
CLIP = [seen(scene(), 64, 100), *[seen(scene() * (1.5, 1, 0.8), 64, 300)] * 59]


def check_smooth(pictures):
    """The first frame is as it is alone. Later ones approach theirs without a jump."""
    assert np.array_equal(pictures[0], develop(CLIP[0]))
    errors = np.array([abs(x - develop(CLIP[1]).astype(int)).mean() for x in pictures[1:]])
    assert errors[0] > 20 and errors[-1] < 0.5
    assert (np.diff(errors) <= 0).all() and np.diff(errors).min() > -errors[0] / 5


def test_a_converter_smooths_arrays_only_if_asked():
    alone = Converter(FORMAT, develop=True)
    assert np.array_equal([alone(x) for x in CLIP[:2]][1], develop(CLIP[1]))
    smooth = Converter(FORMAT, develop=True, smooth=True)
    check_smooth([smooth(x) for x in CLIP])
    assert np.array_equal(pickle.loads(pickle.dumps(smooth))(CLIP[0]), develop(CLIP[0]))


@pytest.fixture
def clip(tmp_path):
    np.stack(CLIP).tofile(tmp_path / "clip.raw")
    with v4lkit.Dump(tmp_path / "clip.raw", FORMAT) as dump:
        yield dump


def test_a_loop_over_a_dump_is_smooth_and_one_frame_of_it_stands_alone(clip):
    check_smooth([frame.to(develop=True) for frame in clip])
    assert np.array_equal(clip[1].to(develop=True), develop(CLIP[1]))
    unsmoothed = [frame.to(develop=True, smooth=False) for frame in clip[:2]]
    assert np.array_equal(unsmoothed[1], develop(CLIP[1]))


def test_streams_do_not_disturb_each_other_and_a_frame_counts_once(clip):
    pictures, converter = [], Converter(FORMAT, develop=True)
    for frame, other in zip(clip, clip[::-1], strict=True):
        converter(other)
        frame.to(develop=True, size=(8, 6))
        pictures.append(converter(frame.copy()))
    assert np.array_equal(pictures, [frame.to(develop=True) for frame in clip])


def test_skipped_frames_count(clip):
    _, last = (frame.to(develop=True) for frame in clip[::59])
    assert abs(last - develop(CLIP[1]).astype(int)).max() <= 1


def test_a_cameras_frames_are_smooth(clip):
    with v4lkit.Camera(clip, fps=240) as camera:
        frames = [frame.copy() for frame in camera.frames(60)]
    check_smooth([frame.to(develop=True) for frame in frames])


def test_saving_on_several_threads_is_smooth(clip, tmp_path):
    v4lkit.save(tmp_path / "a.npy", clip, "RGB", develop=True, threads=4)
    assert np.array_equal(np.load(tmp_path / "a.npy"), [x.to(develop=True) for x in clip])
