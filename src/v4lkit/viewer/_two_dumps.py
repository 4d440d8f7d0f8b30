"""Two dumps behind the page: either one, a split, or their difference."""

import functools
import os
import shlex
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import FormatError
from .._keywords import as_options
from .._text import printable
from ..comparing._internal import Pair
from ._dump import DumpView
from ._pictures import FramePicture, Look, jpeg_of, number, png_of, window
from ._view import Answer, Download, Query, View


class TwoDumpsView(View):
    """The page's fields describe the first raw file. They describe the other too if it is raw and
    was not given a different layout; otherwise that one keeps its own.
    """

    def __init__(self, a: DumpView, b: DumpView) -> None:
        self._a, self._b = a, b
        self._leader, self._other = (b, a) if a.described and not b.described else (a, b)
        alike = not self._other.stated or self._other.fields == self._leader.fields
        self._linked = alike and not self._other.described
        self._pair = functools.lru_cache(maxsize=1)(lambda a, b: Pair(a.frame, b.frame))

    def answers(self) -> dict[str, Callable[[Query], Answer]]:
        return {
            "about": self._about,
            "thumbnail": self._leader.thumbnail,
            "layout": self._layout,
            "comparison": self._comparison,
            "picture": self._picture,
            "samples": self._samples,
            "snapshot": self._snapshot,
        }

    def _query_for(self, view: DumpView, query: Query) -> Query:
        if view is self._leader or self._linked:
            return query
        return view.fields | {"frame": query.get("frame", "")}

    def _side(self, view: DumpView, query: Query) -> FramePicture:
        return view.picture(self._query_for(view, query))

    def _both(self, query: Query) -> Pair:
        return self._pair(self._side(self._a, query), self._side(self._b, query))

    def _about(self, query: Query) -> dict[str, Any]:
        names = [view.name for view in (self._a, self._b)]
        short = [os.path.basename(name) for name in names]
        title = "A: {}    B: {}".format(*(names if short[0] == short[1] else short))
        return self._leader.about(query) | {"name": title, "detail": "", "compared": True}

    def _layout(self, query: Query) -> dict[str, Any]:
        layout, options = self._leader.layout(query), self._leader.options(query)
        other = self._other.layout(self._query_for(self._other, query))
        if not (self._linked or self._other.described):
            fields = self._other.fields
            own = {"format": "pixel_format", "stride": "strides", "header": "header"}
            options |= {f"{x}_b": fields[key] for x, key in own.items() if key in fields}
        files = shlex.join([self._a.argument, self._b.argument])
        return layout | {
            "command": printable(f"v4lkit compare {files} {as_options(options)}".strip()),
            "shared_frames": min(layout["frames"], other["frames"]),
        }

    def _comparison(self, query: Query) -> dict[str, Any]:
        pair = self._both(query)
        figures = pair.measure(number(query, "frame")).to_dict()
        counts = [x.layout(self._query_for(x, query))["frames"] for x in (self._a, self._b)]
        notes = [f"They are compared as {pair.converted_to}."] if pair.converted_to else []
        if counts[0] != counts[1]:
            notes.append("A has {:,} frames and B has {:,}.".format(*counts))
        return figures | {"note": " ".join(notes)}

    def _rgb(self, query: Query) -> NDArray[np.uint8]:
        look, show = Look.of(query), query.get("show", "a")
        if show == "difference":
            return self._both(query).picture(look.plane)
        if show in ("a", "b"):
            return self._side(self._a if show == "a" else self._b, query).rgb(look)
        if show != "split":
            raise FormatError("What is shown is a, b, split or difference.")
        column = number(query, "split", self._both(query).size[0] // 2)
        left, right = (self._side(view, query).rgb(look) for view in (self._a, self._b))
        return np.hstack([left[:, :column], right[:, column:]])

    def _picture(self, query: Query) -> bytes:
        return (png_of if query.get("lossless") else jpeg_of)(self._rgb(query))

    def _snapshot(self, query: Query) -> Download:
        rgb, show = self._rgb(query), query.get("show", "a")
        return Download(f"{show}_{number(query, 'frame')}.png", png_of(rgb))

    def _samples(self, query: Query) -> dict[str, Any]:
        if (show := query.get("show", "a")) in ("a", "b"):
            return self._side(self._a if show == "a" else self._b, query).samples(query)
        pair = self._both(query)
        others = window(pair.b, pair.size, query)["channels"]
        return window(pair.a, pair.size, query) | {"others": others}
