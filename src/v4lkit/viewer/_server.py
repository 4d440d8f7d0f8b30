"""The HTTP side. Every address starts with a random token, and none of them names a file."""

import asyncio
import contextlib
import secrets
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from importlib import resources
from pathlib import PurePath
from typing import Any

from aiohttp import web

from .._errors import Error, FormatError
from . import _modes
from ._camera import CameraView
from ._dump import DumpView
from ._pictures import Shot, number

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_LONGEST_WAIT = 1.0
_MAX_BODY = 1 << 16
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def _guard(token: str) -> Any:
    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        given = [*request.raw_path.partition("?")[0].split("/"), ""][1]
        response: web.StreamResponse
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            text = "Open the whole address that `v4lkit view` printed. It changes with each run.\n"
            response = web.Response(status=403, text=text)
        else:
            try:
                response = await handler(request)
            except (Error, OSError) as error:
                response = web.json_response({"error": str(error)}, status=400)
            except MemoryError:
                response = web.json_response({"error": "There is not enough memory."}, status=400)
        response.headers.update(_HEADERS)
        return response

    return guard


def _fixed(body: bytes, content_type: str) -> Handler:
    async def handler(request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return handler


def _get(answer: Callable[[Mapping[str, str]], Any]) -> Handler:
    """Answers in a thread, since drivers, files and conversions all take their time."""

    async def handler(request: web.Request) -> web.Response:
        result = await asyncio.to_thread(answer, request.query)
        if not isinstance(result, bytes):
            return web.json_response(result)
        kind = "png" if result.startswith(b"\x89PNG") else "jpeg"
        return web.Response(body=result, content_type=f"image/{kind}")

    return handler


def _post(act: Callable[[dict[str, Any]], None]) -> Handler:
    async def handler(request: web.Request) -> web.Response:
        try:
            body = await request.json()
        except (ValueError, LookupError, RecursionError):
            body = None
        if not isinstance(body, dict):
            raise FormatError("The request must hold a JSON object.")
        await asyncio.to_thread(act, body)
        return web.json_response({})

    return handler


def _encoded(shot: Shot, query: Mapping[str, str]) -> bytes:
    return shot.encoded(lossless=bool(query.get("lossless")), enhance=bool(query.get("enhance")))


def _dump_routes(view: DumpView) -> list[web.RouteDef]:
    return [
        web.get("/layout", _get(view.layout)),
        web.get("/thumbnail", _get(view.thumbnail)),
        web.get("/picture", _get(lambda query: _encoded(view.shot(query), query))),
    ]


def _camera_routes(view: CameraView, arrived: asyncio.Event) -> list[web.RouteDef]:
    # One picture is encoded at a time, and the pages that waited for it share it.
    encoding = asyncio.Lock()

    async def picture(request: web.Request) -> web.StreamResponse:
        seen = number(request.query, "after")
        if view.newest[0] == seen:
            arrived.clear()
            with contextlib.suppress(asyncio.TimeoutError):
                await asyncio.wait_for(arrived.wait(), _LONGEST_WAIT)
        count, shot = view.newest
        if shot is None or count == seen:
            return web.Response(status=204)
        async with encoding:
            response = await _get(lambda query: _encoded(shot, query))(request)
        response.headers["X-Frame"] = str(count)
        return response

    async def snapshot(request: web.Request) -> web.Response:
        name, body = await asyncio.to_thread(view.snapshot, request.query)
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return web.Response(body=body, headers=headers, content_type="application/octet-stream")

    return [
        web.get("/picture", picture),
        web.get("/snapshot", snapshot),
        web.get("/status", _get(view.status)),
        web.get("/mode", _get(lambda _: _modes.choices(view.camera))),
        web.post("/mode", _post(lambda body: _modes.change(view.camera, body))),
        web.post("/control", _post(lambda b: view.panel.set(b.get("name"), b.get("value")))),
        web.post("/reset", _post(lambda _: view.panel.reset())),
    ]


def _common_routes(view: CameraView | DumpView) -> list[web.RouteDef]:
    routes = [
        web.get("/about", _get(lambda _: view.about())),
        web.get("/samples", _get(lambda query: view.shot(query).samples(query))),
    ]
    for file in resources.files(__package__).joinpath("static").iterdir():
        if content_type := _TYPES.get(PurePath(file.name).suffix):
            path = "/" if file.name == "index.html" else f"/{file.name}"
            routes.append(web.get(path, _fixed(file.read_bytes(), content_type)))
    return routes


@contextlib.asynccontextmanager
async def serving(view: CameraView | DumpView, listener: socket.socket) -> AsyncIterator[str]:
    """Serves the view on a bound socket. Gives the page's path, which holds the token."""
    token = secrets.token_urlsafe(16)
    routes = _common_routes(view)
    arrived, loop = asyncio.Event(), asyncio.get_running_loop()
    routes += _dump_routes(view) if isinstance(view, DumpView) else _camera_routes(view, arrived)

    async def add_slash(request: web.Request) -> web.Response:
        return web.Response(status=302, headers={"Location": f"/{token}/"})

    app = web.Application(middlewares=[_guard(token)], client_max_size=_MAX_BODY)
    for route in (*routes, web.get("", add_slash)):
        app.router.add_route(route.method, f"/{token}{route.path}", route.handler)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5)
    async with contextlib.AsyncExitStack() as stack:
        if isinstance(view, CameraView):
            view.start(lambda: loop.call_soon_threadsafe(arrived.set))
            stack.callback(view.stop)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        await web.SockSite(runner, listener).start()
        yield f"/{token}/"
