"""`Screen`: a program's own pictures in a browser."""

import asyncio
import concurrent.futures
import html
import os
import sys
import threading
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from numpy.typing import ArrayLike

from .._errors import Error, FormatError
from ..pixels import Frame
from ._address import LOOPBACK, Address
from ._arrays import picture_of
from ._feeds import Feeds
from ._pictures import Look, Picture, png_of
from ._view import Answer, Download, Query, View, dated

_LONGEST_NAME = 200


class _ScreenView(View):
    feeds: Feeds

    def __init__(self, title: str) -> None:
        self.feeds = Feeds()
        self._title = title

    def answers(self) -> dict[str, Callable[[Query], Answer]]:
        return {
            "about": lambda _: {"kind": "screen", "name": self._title, "detail": ""},
            "samples": lambda query: self._picture(query).samples(query),
            "snapshot": self._snapshot,
        }

    def _picture(self, query: Query) -> Picture:
        if (newest := self.feeds.find(query.get("name"))) is None:
            raise FormatError("The program shows no such picture.")
        return newest.picture

    def _snapshot(self, query: Query) -> Download:
        rgb = self._picture(query).rgb(Look.of(query))
        return Download(f"{dated('snapshot')}.png", png_of(rgb))


class _Server:
    """Serves from a thread. It holds no `Screen`, so that one that is forgotten can be closed."""

    def __init__(self, view: View, address: Address) -> None:
        from ._server import serving  # aiohttp is optional, and slow to load

        async def serve() -> None:
            async with serving(view, address):
                ending, loop = asyncio.Event(), asyncio.get_running_loop()
                started.set_result(lambda: loop.call_soon_threadsafe(ending.set))
                await ending.wait()

        def run() -> None:
            try:
                asyncio.run(serve())
            except BaseException as error:
                if started.done():
                    raise
                started.set_exception(error)
            finally:
                address.close()

        started: concurrent.futures.Future[Callable[[], object]] = concurrent.futures.Future()
        self.pid = os.getpid()
        self._thread = threading.Thread(target=run, name="v4lkit screen", daemon=True)
        self._thread.start()
        self._end = started.result()

    def stop(self) -> None:
        if os.getpid() == self.pid:
            self._end()
            if threading.current_thread() is not self._thread:
                self._thread.join()


class Screen:
    """A page on which a program shows its pictures, in place of `cv2.imshow`.

    It needs the `view` extra. Open `url` in a browser; `url + "stream.mjpg"` and
    `url + "snapshot.jpg"` serve the same pictures to other programs. Use it in a `with` block, or
    call `close`.

    Args:
        port: The port to listen on. By default it is 8642, or any free one if that is taken.
            0 is any free one.
        host: The address to listen on. By default only this machine can connect. "0.0.0.0" opens
            the page to the network, without encryption.
        token: The secret part of the address, of letters, digits, - and _. By default it is
            random. Give one, and a port, for an address that survives a restart.
        title: The page's title. By default it is the program's name.
    """

    __slots__ = ("__weakref__", "_feeds", "_pid", "_stop", "_url")

    def __init__(
        self,
        port: int | None = None,
        *,
        host: str = LOOPBACK,
        token: str | None = None,
        title: str | None = None,
    ) -> None:
        program = Path(sys.argv[0]).name if sys.argv and sys.argv[0].endswith(".py") else "Screen"
        view = _ScreenView(program if title is None else str(title))
        address = Address(host, port, token)
        server = _Server(view, address)
        self._feeds, self._url, self._pid = view.feeds, address.url, server.pid
        self._stop = weakref.finalize(self, server.stop)

    @property
    def url(self) -> str:
        """The page's address, with its token. It ends in "/"."""
        return self._url

    @property
    def closed(self) -> bool:
        """Whether `close` has been called."""
        return not self._stop.alive

    def show(
        self, picture: Frame | ArrayLike, name: str = "", *, channels: Literal["RGB", "BGR"] = "RGB"
    ) -> None:
        """Puts a picture on the page, in place of the last one of that name.

        It copies the picture and returns; it never waits for a browser, and nothing is encoded
        while nobody looks. Any thread may call it.

        Args:
            picture: A `Frame`, a Pillow image, or an array or a torch tensor of any type of number,
                shaped (H, W), (H, W, C) or (C, H, W) with 1, 3 or 4 channels.
            name: Pictures with different names lie side by side, up to 64 of them.
            channels: The order of an array's colours. Pass "BGR" for OpenCV's pictures.
        """
        if isinstance(picture, str):
            raise FormatError(
                f"Unlike cv2.imshow, show takes the picture first: show(picture, {picture!r:.60})."
            )
        self._check(name)
        self._feeds.put(name, picture_of(picture, channels))

    def remove(self, name: str = "") -> None:
        """Takes the picture of that name off the page, if there is one."""
        self._check(name)
        self._feeds.remove(name)

    def close(self) -> None:
        """Ends every connection and frees the port."""
        self._stop()

    def _check(self, name: str) -> None:
        if self.closed:
            raise Error("The screen has been closed. Make a new Screen to show more.")
        if os.getpid() != self._pid:
            raise Error(
                "The screen belongs to the process that this one was forked from. Make a Screen "
                "in the process that shows the pictures."
            )
        if not isinstance(name, str) or len(name) > _LONGEST_NAME or not name.isprintable():
            raise FormatError(
                f"A picture's name is up to {_LONGEST_NAME} printable characters, not {name!r:.60}."
            )

    def __enter__(self) -> "Screen":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Screen {'(closed)' if self.closed else self._url}>"

    def _repr_html_(self) -> str | None:
        url = html.escape(self._url)
        page = f'<a href="{url}" target="_blank">Open the page</a>'
        return None if self.closed else f'<img src="{url}stream.mjpg" alt=""><br>{page}'
