from tests.fuzz.targets._common import NUMBERS
from v4lkit import FormatError, dvb
from v4lkit._textfile import decode

SEEDS = [
    b"[One]\nSERVICE_ID = 51\nVIDEO_PID = 1535\nAUDIO_PID = 1 2\nPID_0b = 38\nLNB = UNIVERSAL\n"
    b"SAT_NUMBER = 1\nDELIVERY_SYSTEM = DVBS2\nFREQUENCY = 12480000\nPOLARIZATION = VERTICAL\n"
    b"SYMBOL_RATE = 27500000\nINNER_FEC = 3/4\nMODULATION = PSK/8\nROLLOFF = 35\nSTREAM_ID = 1\n",
    b"# a\n[Two]\nDELIVERY_SYSTEM = DVBT\nFREQUENCY = 474000000\nBANDWIDTH_HZ = 8000000\n"
    b"GUARD_INTERVAL = 1/8\nTRANSMISSION_MODE = 8K\nVCHANNEL = 5.1\nNETWORK_ID = 1\n"
    b"[Three]\nDELIVERY_SYSTEM = DVBC/ANNEX_A\nFREQUENCY = 474000000\nSYMBOL_RATE = 6900000\n",
]
WORDS = [*NUMBERS, *b"ATSC ISDBT DVBT2 AUTO PID_ [ ] = ISDBT_LAYERA_FEC COUNTRY_CODE".split()]


def run(data):
    channels = dvb.parse_channels(decode(data))
    try:
        again = dvb.parse_channels(dvb.format_channels(channels))
    except FormatError as error:
        raise AssertionError("what was written cannot be read") from error
    assert [each.tuning for each in again] == [each.tuning for each in channels]
