"""JSON over HTTP to an address that the user has named, with time-outs and retries."""

import ipaddress
import json
import re
import ssl
import time
from collections.abc import Mapping
from email.utils import mktime_tz, parsedate_tz
from typing import Any

import httpx

from ape.engines.engine import BatchTooLargeError, EngineError, EngineRequest
from ape.errors import ApeError

FIRST_WAIT_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 120
_ANSWER_SECONDS = 120
_ATTEMPTS = 5
# A second attempt covers a dropped connection. More would only delay the news of a wrong address.
_ATTEMPTS_WITHOUT_ANSWER = 2
# OpenAI answers 429 also when the credit is used up, which waiting does not cure.
_OUT_OF_CREDIT = re.compile("insufficient_quota|credit_balance_exhausted")
_REMEDIES = {
    401: "Check the key.",
    403: "Check the key.",
    404: "Check the URL and its options.",
    456: "The account's quota is used up.",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Endpoint:
    """Redirects are not followed, so neither text nor key goes to another address."""

    def __init__(self, url: str, key: str | None, headers: Mapping[str, str]) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise ApeError(f"{url} is not a URL. Write it as in http://localhost:5000.")
        self._address, self._key, self._headers = address, key, headers
        # Both without the password that the URL may hold.
        self.name = f"The MT engine at {address.netloc.decode()}"
        self.public_url = str(address.copy_with(userinfo=b""))
        # Loading the certificates takes longer than a local request, so it is done once or never.
        unused = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self._certificates = httpx.create_ssl_context() if address.scheme == "https" else unused

    def call(self, path: str, body: object, request: EngineRequest) -> Any:
        """Posts `body` to the path below the address; gets it if `body` is None."""
        attempt = 0
        while True:
            attempt += 1
            wait = FIRST_WAIT_SECONDS * 2 ** (attempt - 1)
            try:
                response = self._send(path, body, request)
            except httpx.HTTPError as error:
                request.seconds_left()
                failure = EngineError(f"{self.name} cannot be reached: {error!r}.")
                may_retry = attempt < _ATTEMPTS_WITHOUT_ANSWER
            else:
                if response.is_success:
                    return _json_or_none(response.content)
                failure = self._refusal(response)
                may_retry = attempt < _ATTEMPTS and _is_passing(response)
                wait = max(wait, _seconds_asked_for(response.headers))
            if not may_retry:
                raise failure
            if wait >= min(request.seconds_left() or _LONGEST_WAIT_SECONDS, _LONGEST_WAIT_SECONDS):
                raise EngineError(f"{failure} Try again in {max(wait, 1):.0f} s.")
            time.sleep(wait)

    def _send(self, path: str, body: object, request: EngineRequest) -> httpx.Response:
        address = self._address
        with httpx.Client(
            timeout=min(request.seconds_left() or _ANSWER_SECONDS, _ANSWER_SECONDS),
            verify=self._certificates,
            trust_env=not is_loopback(address.host),
        ) as client:
            return client.request(
                "GET" if body is None else "POST",
                address.copy_with(path=address.path.rstrip("/") + path),
                content=None if body is None else json.dumps(body),
                headers={"Content-Type": "application/json", **self._headers},
            )

    def _refusal(self, response: httpx.Response) -> EngineError:
        status = response.status_code
        said = response.text.replace(self._key, "[key]") if self._key else response.text
        said = " ".join(said.split())[:300]
        # LibreTranslate's limits on a batch are its operator's choice, and show only thus.
        is_too_large = status == 413 or (status == 400 and "exceeds text limit" in said)
        message = f"{self.name} answered {status}: {said} {_REMEDIES.get(status, '')}".strip()
        return (BatchTooLargeError if is_too_large else EngineError)(message)


def _is_passing(response: httpx.Response) -> bool:
    status = response.status_code
    return (status in (408, 409, 429) or status >= 500) and not _OUT_OF_CREDIT.search(response.text)


def _seconds_asked_for(headers: httpx.Headers) -> float:
    """`Retry-After` is a number of seconds or a date. OpenAI adds a finer header."""
    for name, unit in (("retry-after-ms", 0.001), ("retry-after", 1)):
        if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", headers.get(name, "")):
            return float(headers[name]) * unit
    date = parsedate_tz(headers.get("retry-after", ""))
    try:
        return mktime_tz(date) - time.time() if date else 0
    except (ValueError, OverflowError):
        return 0


def _json_or_none(content: bytes) -> Any:
    try:
        return json.loads(content)
    except ValueError:
        return None
