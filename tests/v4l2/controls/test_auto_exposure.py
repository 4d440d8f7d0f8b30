"""No test driver has an exposure control, so the loop runs on a simulated sensor here."""

from collections import deque
from types import SimpleNamespace

import numpy as np
import pytest

from v4lkit import FormatError, Unsupported
from v4lkit.v4l2 import AutoExposure

GAINS = {
    "linear": (16, 256, lambda code: code / 16),
    "decibels": (0, 240, lambda code: 10 ** (code * 0.3 / 20)),
    "reciprocal": (0, 232, lambda code: 256 / (256 - code)),
}


def control(minimum, maximum, value):
    return SimpleNamespace(
        value=value, info=SimpleNamespace(minimum=minimum, maximum=maximum, step=1, flags=0)
    )


class Sensor:
    """Settings show two frames late, as on a real one."""

    def __init__(self, light, gain="linear"):
        low, high, self.curve = GAINS[gain]
        self.light = light
        self.exposure, self.gain = control(4, 2000, 500), control(low, high, (low + high) // 2)
        self.controls = {"exposure": self.exposure, "analogue_gain": self.gain}
        self.pending = deque([0.0, 0.0])

    def frame(self):
        self.pending.append(self.light * self.exposure.value * self.curve(self.gain.value))
        scene = np.linspace(0.5, 1.5, 48 * 64).reshape(48, 64) * self.pending.popleft()
        return (scene.clip(0, 1) * 255).round().astype(np.uint8)

    def run(self, loop, frames=150):
        return [loop.update(self.frame()) for _ in range(frames)]


@pytest.mark.parametrize("gain", GAINS)
@pytest.mark.parametrize("light", [3e-5, 2e-4, 1e-3, 3e-2])
def test_it_settles_on_the_target_and_stays(light, gain):
    sensor = Sensor(light, gain)
    assert all(sensor.run(AutoExposure(sensor.controls))[-30:])
    assert sensor.frame().mean() / 255 == pytest.approx(0.45, abs=0.04)


def test_gain_is_the_last_to_rise_and_the_first_to_fall():
    sensor = Sensor(3e-5)
    loop = AutoExposure(sensor.controls, max_exposure=1000)
    sensor.run(loop)
    assert sensor.exposure.value == 1000
    assert sensor.gain.value > 200
    sensor.light = 1e-2
    sensor.run(loop)
    assert sensor.gain.value == 16
    assert sensor.exposure.value < 60


def test_in_the_dark_it_ends_at_the_limits():
    sensor = Sensor(0)
    assert sensor.run(AutoExposure(sensor.controls))[-1]
    assert (sensor.exposure.value, sensor.gain.value) == (2000, 256)


@pytest.mark.parametrize(
    "picture",
    [
        np.full((9, 9), 0.25, np.float32),
        np.full((9, 9), 16384, np.uint16),
        np.full((300, 300, 4), (64, 64, 64, 255), np.uint8),
        np.tile(np.array([[0, 64], [64, 128]], np.uint8), (256, 256)),
    ],
)
def test_metering(picture):
    loop = AutoExposure(Sensor(1).controls)
    loop.update(picture)
    assert loop.brightness == pytest.approx(0.25, abs=0.01)


def test_refusals():
    with pytest.raises(Unsupported, match="no exposure or gain"):
        AutoExposure({})
    with pytest.raises(FormatError, match="target"):
        AutoExposure(Sensor(1).controls, target=128)
    for picture in (np.zeros(5, np.uint8), np.full((2, 2), np.nan), None):
        with pytest.raises(FormatError):
            AutoExposure(Sensor(1).controls).update(picture)
