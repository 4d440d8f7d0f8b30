"""The routes of live pictures: stream.mjpg and snapshot.jpg, and what the page polls."""

import asyncio
import contextlib
import socket

from aiohttp import web

from .._errors import FormatError
from ._feeds import Feeds
from ._pictures import Look, number

MOST_STREAMS = 100
LONGEST_STALL = 60.0

_LONGEST_POLL = 1.0
_WAIT_FOR_A_FIRST = 3.0
# A browser draws a part only once the next one begins, and players give up on a silent stream.
_REPEAT_AFTER = 0.5
_BOUNDARY = b"--frame\r\n"
_PART = b"Content-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n"
_TCP_NOTSENT_LOWAT = 25  # Conda's builds of Python lack the name.
_UNSENT_BYTES = 1 << 14


def _keep_queue_short(transport: asyncio.BaseTransport) -> None:
    """The kernel would otherwise queue megabytes, and a slow link would show seconds-old frames."""
    with contextlib.suppress(OSError):
        connection = transport.get_extra_info("socket")
        connection.setsockopt(socket.IPPROTO_TCP, _TCP_NOTSENT_LOWAT, _UNSENT_BYTES)


class Streams:
    def __init__(self, feeds: Feeds) -> None:
        self._feeds = feeds
        self._open = 0

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/stream.mjpg", self._stream),
            web.get("/snapshot.jpg", self._snapshot),
            web.get("/picture", self._picture),
            web.get("/pictures", self._pictures),
        ]

    async def _stream(self, request: web.Request) -> web.StreamResponse:
        name, look = request.query.get("name"), Look.of(request.query)
        if self._open >= MOST_STREAMS or not (transport := request.transport):
            return web.Response(status=503, text=f"{MOST_STREAMS} streams are open already.\n")
        _keep_queue_short(transport)
        response = web.StreamResponse()
        response.headers["Content-Type"] = "multipart/x-mixed-replace; boundary=frame"
        response.force_close()
        self._open += 1
        try:
            await response.prepare(request)
            await response.write(_BOUNDARY)
            seen, part = 0, b""
            while not (self._feeds.closed or transport.is_closing()):
                if encoded := await self._feeds.encoded(name, look, seen, _REPEAT_AFTER):
                    seen = encoded.revision
                    if encoded.problem:
                        continue
                    part = b"".join([_PART % len(encoded.jpeg), encoded.jpeg, b"\r\n", _BOUNDARY])
                if part:
                    await asyncio.wait_for(response.write(part), LONGEST_STALL)
        except (ConnectionError, asyncio.TimeoutError):
            transport.abort()
        except asyncio.CancelledError:
            transport.abort()
            raise
        finally:
            self._open -= 1
        return response

    async def _jpeg(self, request: web.Request, seen: int, timeout: float) -> web.Response | None:
        name, look = request.query.get("name"), Look.of(request.query)
        due = newest.revision if not seen and (newest := self._feeds.find(name)) else 0
        encoded = await self._feeds.encoded(name, look, seen, timeout)
        if encoded and encoded.revision < due:
            # A first request never gets a picture that had been replaced before it was made.
            encoded = await self._feeds.encoded(name, look, encoded.revision, timeout)
        if encoded is None:
            return None
        if encoded.problem:
            raise FormatError(encoded.problem)
        headers = {"X-Frame": str(encoded.revision)}
        return web.Response(body=encoded.jpeg, content_type="image/jpeg", headers=headers)

    async def _snapshot(self, request: web.Request) -> web.Response:
        response = await self._jpeg(request, 0, _WAIT_FOR_A_FIRST)
        names = ", ".join(map(repr, self._feeds.pictures))
        why = f"No picture has that name. There are: {names}." if names else "No picture has come."
        return web.Response(status=503, text=why + "\n") if response is None else response

    async def _picture(self, request: web.Request) -> web.Response:
        response = await self._jpeg(request, number(request.query, "after"), _LONGEST_POLL)
        return web.Response(status=204) if response is None else response

    async def _pictures(self, request: web.Request) -> web.Response:
        feeds, seen = self._feeds, request.query.get("after")
        await feeds.wait(lambda: str(feeds.revision) != seen, _LONGEST_POLL)
        if feeds.closed:  # The page keeps the last pictures that it drew.
            return web.Response(status=503, text="The program has closed its screen.")
        # Read first: a revision older than the pictures only costs one more request.
        revision = feeds.revision
        pictures = [
            {"name": name, "count": count, **picture.about()}
            for name, count, picture in feeds.pictures.values()
        ]
        return web.json_response({"revision": revision, "pictures": pictures})
