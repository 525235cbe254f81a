"""`ape serve`."""

import os
import socket
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ape.errors import ApeError

if TYPE_CHECKING:
    from ape.server.upstream import Upstream

_SHORTEST_TOKEN = 16


def serve(
    model: Annotated[Path, Argument(metavar="MODEL", help="The folder that training wrote.")],
    host: Annotated[
        str, Option("--host", metavar="HOST", help="Any but loopback needs a token in APE_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes a free one.")] = 8765,
    mt_command: Annotated[
        str | None, Option(metavar="COMMAND", help="For CAT tools: the MT engine, as a filter.")
    ] = None,
    mt_url: Annotated[
        str | None,
        Option(metavar="URL", help="Or a LibreTranslate server, with its key in APE_MT_KEY."),
    ] = None,
    languages: Annotated[
        tuple[str, str] | None,
        Option(metavar="FROM TO", help="The codes of the engine's languages."),
    ] = None,
) -> None:
    """Serve the post-editing page, the API, and corrected MT for CAT tools.

    Examples:

        ape serve model

        ape serve model --mt-command 'apertium -u eng-spa' --languages en es
    """
    import uvicorn

    from ape.server.app import create_app, database_of

    token = _token(host)
    upstream = _upstream(mt_command, mt_url, languages)
    with _listen(host, port) as listener:
        app = create_app(model, upstream, token)
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        print(
            f"Post-editing page  {address}/\nAPI                {address}/docs/\n"
            f"Jobs are kept in   {database_of(model)}\nCtrl-C stops the server.",
            file=sys.stderr,
        )
        # An access log would hold the texts and tokens that APy's clients put in the URL.
        config = uvicorn.Config(app, log_level="warning", access_log=False, ws="none")
        uvicorn.Server(config).run([listener])


def _token(host: str) -> str | None:
    from ape.server.access import is_loopback

    token = os.environ.get("APE_TOKEN", "").strip() or None
    remedy = "Make one with: export APE_TOKEN=$(openssl rand -hex 16)"
    if token is None and not is_loopback(host):
        raise ApeError(f"Other machines can reach {host}, so a token is needed. {remedy}")
    if token is not None and (len(token) < _SHORTEST_TOKEN or not token.isascii()):
        raise ApeError(f"APE_TOKEN must have {_SHORTEST_TOKEN} or more ASCII characters. {remedy}")
    return token


def _upstream(
    command: str | None, url: str | None, languages: tuple[str, str] | None
) -> "Upstream | None":
    from ape.server.upstream import Upstream

    if command and url:
        raise ApeError("Give either --mt-command or --mt-url, not both.")
    if command and languages:
        return Upstream.of_command(command, *languages)
    if url and languages:
        return Upstream.of_url(url, os.environ.get("APE_MT_KEY"), *languages)
    if command or url:
        raise ApeError("Name the engine's languages, as in --languages en es.")
    if languages:
        raise ApeError("--languages describes an MT engine. Add --mt-command or --mt-url.")
    return None


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # asyncio turns Nagle's 40 ms delay off only where the protocol is named.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise ApeError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port or --host."
        ) from None
    return listener
