from datetime import datetime, timezone

from tests.fuzz.targets._common import pieces
from v4lkit.v4l2 import radio

STATION = radio.RdsInfo(
    pi=0xD3C2,
    ps="RADIO 1",
    pty=10,
    radio_text="Now playing",
    clock=datetime(2024, 2, 29, 23, 59, tzinfo=timezone.utc),
    alternative_frequencies=(88_000_000, 101_100_000),
)
SEEDS = [radio.encode_rds(STATION) * 2]
WORDS = [bytes([0xFF, 0xFF, block | flag]) for block in range(5) for flag in (0, 0x40, 0x80)]


def run(data):
    whole, piecemeal = (radio.RdsDecoder(rbds=len(data) % 2 == 1) for _ in range(2))
    whole.feed(data)
    for piece in pieces(data, 7):
        piecemeal.feed(piece)
    assert whole.info == piecemeal.info
