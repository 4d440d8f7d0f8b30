import pytest

from v4lkit import dvb


@pytest.fixture
def cable():
    return dvb.Tuning("DVB-C", 474e6, symbol_rate=6.9e6, modulation="QAM/64")


@pytest.fixture
def frontend(vidtv):
    with dvb.Frontend(vidtv) as frontend:
        yield frontend


@pytest.fixture
def demux(vidtv, frontend, cable):
    """With the frontend locked."""
    frontend.tune(cable)
    with dvb.Demux(vidtv) as demux:
        yield demux
