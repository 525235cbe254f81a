"""Decides who may ask, and how much, before any route sees a request."""

import base64
import re
import secrets
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ape.engines.endpoint import is_loopback
from ape.server.limits import MAX_BODY_BYTES, MAX_UPLOAD_BYTES

# Weblate asks for the languages without its key. /translate looks for the token in its own fields,
# and /weblate checks a signature.
_OPEN_PATHS = re.compile("/api/health|(/contexts/[^/]+)?/(languages|listPairs|translate|weblate)")
_UPLOAD_PATH = "/api/jobs"
_RESPONSE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def require_token(token: str | None, headers: Headers, field: str | None = None) -> None:
    """The token comes as a bearer token, as the password of basic authentication, or in a field."""
    if token is None:
        return
    scheme, _, credentials = headers.get("authorization", "").partition(" ")
    offered = credentials.strip().encode("latin-1")
    if scheme.lower() == "basic":
        try:
            offered = base64.b64decode(offered).partition(b":")[2]
        except ValueError:
            offered = b""
    offers = (offered, (field or "").encode(errors="replace"))
    if not any(secrets.compare_digest(offer, token.encode()) for offer in offers):
        raise HTTPException(
            401,
            "The token is missing or wrong. Send it as `Authorization: Bearer TOKEN`, or as the "
            "password with any user name.",
            {"WWW-Authenticate": 'Basic realm="ape", charset="UTF-8"'},
        )


class AccessControl:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self.app = app
        self.token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        limit = MAX_UPLOAD_BYTES if scope["path"] == _UPLOAD_PATH else MAX_BODY_BYTES
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            _check_size(received, limit)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                response_headers = MutableHeaders(scope=message)
                for name, value in _RESPONSE_HEADERS.items():
                    response_headers.setdefault(name, value)
            await send(message)

        try:
            if self.token is None:
                _check_host(headers)
            _check_origin(scope, headers)
            if not _OPEN_PATHS.fullmatch(scope["path"]):
                require_token(self.token, headers)
            _check_size(int(headers.get("content-length", 0)), limit)
        except HTTPException as refusal:
            response = JSONResponse({"error": refusal.detail}, refusal.status_code, refusal.headers)
            await response(scope, receive, send_with_headers)
        else:
            await self.app(scope, receive_within_limit, send_with_headers)


def _check_host(headers: Headers) -> None:
    """A foreign page can have its own name resolve to loopback, but cannot hide that name."""
    try:
        host = urlsplit(f"//{headers.get('host', '')}").hostname or ""
    except ValueError:
        host = ""
    if not is_loopback(host):
        raise HTTPException(
            403, "Without a token, ape answers only as localhost. Start it with APE_TOKEN set."
        )


def _check_origin(scope: Scope, headers: Headers) -> None:
    """Browsers say where a request comes from. All that another site may do is link to a page."""
    origin = headers.get("origin")
    # The scheme is left out, since a proxy in front may add TLS.
    foreign = origin is not None and origin.partition("://")[2] != headers.get("host")
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        navigates = scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document"
        is_page = not scope["path"].startswith(("/api/", "/translate", "/contexts/"))
        foreign = foreign or not (navigates and is_page)
    if foreign:
        raise HTTPException(403, "Requests from other sites' pages are refused.")


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise HTTPException(413, f"The request is over the limit of {limit >> 20} MB. Split it.")
