import subprocess

import pytest

from tests.support import needs


@pytest.fixture(scope="session")
def two_services(tmp_path_factory):
    """A multiplex made by FFmpeg: service 10 has video and audio, service 20 audio alone."""
    path = tmp_path_factory.mktemp("dvb") / "two.ts"
    arguments = (
        "-v error -f lavfi -i testsrc=s=160x120:d=2 -f lavfi -i sine=d=2 -map 0 -map 1 -map 1 "
        "-c:a:1 ac3 -metadata:s:a:1 language=deu -program program_num=10:title=Één:st=0:st=1 "
        "-program program_num=20:title=Радио:st=2 -mpegts_flags +system_b+nit "
        "-metadata service_provider=Net -mpegts_transport_stream_id 77"
    )
    subprocess.run([needs.tool("ffmpeg"), *arguments.split(), path], check=True)
    return path
