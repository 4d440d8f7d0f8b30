"""What the other packages may use of dumps, beyond its public names."""

from typing import TYPE_CHECKING

from .._lazy import load_on_use

if TYPE_CHECKING:
    from ._dump import Dump, count_if_cheap, is_one_run, note_on, numbered_frames
    from ._guess import first_frame, guess_source
    from ._guessing.contact_sheet import contact_sheet, picture_options, thumbnail
    from ._reading.gzip import open_source
    from ._reading.opening import kind_of_file, open_reader
    from ._reading.reader import Reader
    from ._reading.request import Request
    from ._reading.sources import Source
    from ._reading.v4l2_ctl import looks_like_report
    from ._recorder import DEFAULT_QUEUE_BYTES, saver_of
    from ._shared.arrays import as_frame
    from ._shared.origins import identity
    from ._shared.rates import as_rate
    from ._shared.sidecar import files_of, paths_for
    from ._writing.name_patterns import Pattern, input_name
    from ._writing.output_files import Stream, check_writable, open_output, refuse_input
    from ._writing.saver import Saver, destination_of, name_of
    from ._writing.settings import KINDS, Settings
    from ._writing.stretch import Stretch
    from ._writing.workers import core_count
else:
    load_on_use()
