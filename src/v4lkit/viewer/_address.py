"""Where a page is served: the listening socket and the token. None of this needs aiohttp."""

import errno
import importlib.util
import ipaddress
import os
import re
import secrets
import socket

from .._errors import Error, FormatError
from .._keywords import spell
from .._text import printable
from .._warn import warn
from ..pixels._internal import whole

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8642


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, USUAL_PORT if port is None else port), family=family)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE and port is None:
            return _listen(host, 0)
        reason = os.strerror(code) if code and code > 0 else "it is not an address of this machine"
        advice = (
            f"Pass another port, or {spell(port=0)} for any free one."
            if code in (errno.EADDRINUSE, errno.EACCES)
            else f"Pass one of this machine's addresses, such as {spell(host=LOOPBACK)}."
        )
        shown = USUAL_PORT if port is None else port
        raise Error(
            f"Cannot listen on {printable(host)}, port {shown}: {reason}. {advice}"
        ) from None


class Address:
    """A socket that listens, and the token with which every request must begin."""

    def __init__(self, host: str, port: int | None, token: str | None) -> None:
        if importlib.util.find_spec("aiohttp") is None:
            raise Error("The viewer needs aiohttp. Install it with: pip install 'v4lkit[view]'")
        if not host or not isinstance(host, str):
            raise FormatError(
                f"The host is {host!r:.60}. To listen on every address, pass "
                f"{spell(host='0.0.0.0')}."
            )
        if token is not None and not (
            isinstance(token, str) and re.fullmatch("[A-Za-z0-9_-]{1,200}", token)
        ):
            raise FormatError(
                "A token is part of the address, so it is 1 to 200 letters, digits, - and _; "
                f"not {token!r:.60}."
            )
        self.token = token or secrets.token_urlsafe(16)
        self.listener = _listen(host, None if port is None else whole("port", port, 0, 65535))
        host, self.port = self.listener.getsockname()[:2]
        bound = ipaddress.ip_address(host)
        self.is_loopback = bound.is_loopback
        self.host = f"[{host}]" if ":" in host else host
        if bound.is_unspecified:
            self.host = socket.gethostname()
        self.url = f"http://{self.host}:{self.port}/{self.token}/"
        if token and port is None and self.port != USUAL_PORT:
            warn(
                f"Port {USUAL_PORT} is taken, so this address will not survive a restart. "
                f"Pass a port of your own, such as {spell(port=self.port)}."
            )
        if not self.is_loopback:
            warn(
                "The page is not encrypted: whoever can watch this network can read its address, "
                "and use it."
            )

    def close(self) -> None:
        self.listener.close()
