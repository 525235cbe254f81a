"""The MT engine in front of ape, for clients that send only source text."""

import shlex
import shutil
from collections.abc import Awaitable, Callable

import anyio
import httpx

from ape.engines import command as engine
from ape.errors import ApeError
from ape.server.access import is_loopback
from ape.server.languages import Language

# Weblate waits for 20 seconds, and should get to show the reason.
TIMEOUT_SECONDS = 15.0
_COMMANDS_AT_ONCE = 4

# From the texts and their format, "text" or "html", to their translations.
_Translate = Callable[[list[str], str], Awaitable[list[str]]]


class UpstreamError(Exception):
    """The engine failed, which is no fault of the request."""


class Upstream:
    def __init__(self, translate: _Translate, source: str, target: str) -> None:
        self._translate = translate
        self.source, self.target = Language.of(source), Language.of(target)

    @classmethod
    def of_command(cls, command: str, source: str, target: str) -> "Upstream":
        try:
            program = shlex.split(command)[0]
        except (ValueError, IndexError):
            program = command
        if not shutil.which(program):
            raise ApeError(f"The MT command `{command}` cannot be run: no program {program!r}.")
        limiter = anyio.CapacityLimiter(_COMMANDS_AT_ONCE)

        async def translate(texts: list[str], _format: str) -> list[str]:
            async with limiter:
                left = anyio.current_effective_deadline() - anyio.current_time()
                try:
                    return await anyio.to_thread.run_sync(
                        engine.translate, texts, command, left, abandon_on_cancel=True
                    )
                except ApeError as error:
                    raise UpstreamError(str(error)) from None

        return cls(translate, source, target)

    @classmethod
    def of_url(cls, url: str, key: str | None, source: str, target: str) -> "Upstream":
        try:
            address = httpx.URL(url.rstrip("/").removesuffix("/translate") + "/translate")
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise ApeError(f"{url} is not a URL. Write it as in http://localhost:5000.")
        # Named without the password that its URL may hold.
        name = f"The MT engine at {address.netloc.decode()}"
        certificates = httpx.create_ssl_context()

        async def translate(texts: list[str], text_format: str) -> list[str]:
            question = {"q": texts, "source": source, "target": target, "format": text_format}
            try:
                async with httpx.AsyncClient(
                    timeout=None, verify=certificates, trust_env=not is_loopback(address.host)
                ) as client:
                    response = await client.post(
                        address, json=question | ({"api_key": key} if key else {})
                    )
            except httpx.HTTPError as error:
                raise UpstreamError(f"{name} cannot be reached: {error!r}.") from None
            return _translations(name, response, len(texts))

        return cls(translate, source, target)

    async def translate(self, texts: list[str], text_format: str) -> list[str]:
        filled = list(dict.fromkeys(text for text in texts if text.strip()))
        try:
            with anyio.fail_after(TIMEOUT_SECONDS):
                translations = await self._translate(filled, text_format) if filled else []
        except TimeoutError:
            raise UpstreamError(
                f"The MT engine gave no answer within {TIMEOUT_SECONDS:g} seconds."
            ) from None
        translated = dict(zip(filled, translations, strict=True))
        return [translated.get(text, text) for text in texts]


def _translations(name: str, response: httpx.Response, count: int) -> list[str]:
    if not response.is_success:
        raise UpstreamError(f"{name} answered {response.status_code}: {response.text[:300]}")
    try:
        texts = response.json()["translatedText"]
        # Fails on anything but valid text.
        "".join(texts).encode()
    except (ValueError, KeyError, TypeError):
        texts = None
    if not isinstance(texts, list) or len(texts) != count:
        raise UpstreamError(f"{name} did not answer as LibreTranslate does, with a text for each.")
    return texts
