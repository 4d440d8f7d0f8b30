"""The HTTP side. Every address starts with a token, and none of them names a file."""

import contextlib
import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from importlib import resources
from pathlib import PurePath
from typing import Any

from aiohttp import web

from .._errors import Error, FormatError
from ._address import Address
from ._feeds import in_thread
from ._streams import Streams
from ._view import Answer, Download, Query, View

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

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
_NO_TOKEN = "Open the whole address that the program printed. It may change with each run.\n"


def _guard(token: str) -> Any:
    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        given = [*request.raw_path.partition("?")[0].split("/"), ""][1]
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            return web.Response(status=403, text=_NO_TOKEN)
        # A page that embeds the stream knows the token, but may only look.
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if foreign and request.method != "GET":
            return web.Response(status=403, text="Only the viewer's own page may change things.\n")
        try:
            return await handler(request)
        except (Error, OSError) as error:
            return web.json_response({"error": str(error)}, status=400)
        except MemoryError:
            return web.json_response({"error": "There is not enough memory."}, status=400)

    return guard


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def _fixed(body: bytes, content_type: str) -> Handler:
    async def handler(request: web.Request) -> web.Response:
        return web.Response(body=body, content_type=content_type, charset="utf-8")

    return handler


def _get(answer: Callable[[Query], Answer]) -> Handler:
    """Answers in a thread, since drivers, files and conversions all take their time."""

    async def handler(request: web.Request) -> web.StreamResponse:
        result = await in_thread(answer, request.query)
        if isinstance(result, Download):
            headers = {
                "Content-Disposition": f'attachment; filename="{result.name}"',
                "Content-Type": "application/octet-stream",
            }
            if isinstance(result.content, bytes):
                return web.Response(body=result.content, headers=headers)
            return web.FileResponse(result.content, headers=headers)
        if isinstance(result, bytes):
            kind = "png" if result.startswith(b"\x89PNG") else "jpeg"
            return web.Response(body=result, content_type=f"image/{kind}")
        return web.json_response(result)

    return handler


def _post(act: Callable[[dict[str, Any]], None]) -> Handler:
    async def handler(request: web.Request) -> web.Response:
        try:
            body = await request.json()
        except (ValueError, LookupError, RecursionError):
            body = None
        if not isinstance(body, dict):
            raise FormatError("The request must hold a JSON object.")
        await in_thread(act, body)
        return web.json_response({})

    return handler


def _routes(view: View) -> list[web.RouteDef]:
    routes = [web.get(f"/{path}", _get(answer)) for path, answer in view.answers().items()]
    routes += [web.post(f"/{path}", _post(act)) for path, act in view.actions().items()]
    routes += Streams(view.feeds).routes() if view.feeds else []
    for file in resources.files(__package__).joinpath("static").iterdir():
        if content_type := _TYPES.get(PurePath(file.name).suffix):
            path = "/" if file.name == "index.html" else f"/{file.name}"
            routes.append(web.get(path, _fixed(file.read_bytes(), content_type)))
    return routes


@contextlib.asynccontextmanager
async def serving(view: View, address: Address) -> AsyncIterator[None]:
    token = address.token

    async def add_slash(request: web.Request) -> web.Response:
        return web.Response(status=302, headers={"Location": f"/{token}/"})

    app = web.Application(middlewares=[_guard(token)], client_max_size=_MAX_BODY)
    app.on_response_prepare.append(_add_headers)
    for route in (*_routes(view), web.get("", add_slash)):
        app.router.add_route(route.method, f"/{token}{route.path}", route.handler)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    try:
        await web.SockSite(runner, address.listener).start()
        yield
    finally:
        if view.feeds:
            view.feeds.close()
        await runner.cleanup()
