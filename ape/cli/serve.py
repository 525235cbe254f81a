"""`ape serve`."""

import os
import re
import socket
import sys
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ape.errors import ApeError

if TYPE_CHECKING:
    from ape.server.served_models import ModelOptions

_SHORTEST_TOKEN = 16
_LANGUAGE_OPTION = re.compile(r"(.+),(from|to)=([^,=/]+)", re.DOTALL)


def serve(
    models: Annotated[
        list[str],
        Argument(
            metavar="MODEL...",
            help="The folder that training wrote; one for each language pair. "
            "FOLDER,from=en,to=es-MX names its languages.",
        ),
    ],
    host: Annotated[
        str, Option("--host", metavar="HOST", help="Any but loopback needs a token in APE_TOKEN.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="0 takes a free one.")] = 8765,
    engines: Annotated[
        list[str] | None,
        Option(
            "--mt-command",
            "--mt-url",
            metavar="ENGINE",
            help="The MT engine: a filter, a LibreTranslate URL, URL,api=deepl or "
            "URL,api=openai,model=NAME, with its key in APE_MT_KEY. Give one for all models, "
            "or one for each.",
        ),
    ] = None,
    languages: Annotated[
        tuple[str, str] | None,
        Option(metavar="FROM TO", help="The languages' codes, if the model does not have them."),
    ] = None,
    lang: Annotated[
        str | None,
        Option(
            metavar="CODE", help="If there is no MODEL yet, start an empty one for this language."
        ),
    ] = None,
    mt_cache: Annotated[
        Path | None, Option(metavar="FILE", help="Keep the engine's output here, and reuse it.")
    ] = None,
) -> None:
    """Serve the post-editing page, the API, and corrected MT for CAT tools.

    Examples:

        ape serve model

        ape serve new-model --lang de

        ape serve model --mt-command 'apertium -u eng-spa' --languages en es

        ape serve spain,from=en,to=es-ES mexico,from=en,to=es-MX --mt-url http://localhost:5000
    """
    import uvicorn

    from ape.model.empty import ensure_model
    from ape.server.app import create_app
    from ape.server.store import database_of
    from ape.server.weblate import parse_secret

    token, secret = _token(host), parse_secret(os.environ.get("APE_WEBLATE_SECRET", ""))
    if lang and len(models) > 1:
        raise ApeError("--lang starts one model. Start each by itself, and then serve them all.")
    options = _model_options(models, engines or [], languages, mt_cache)
    with _listen(host, port) as listener:
        for one in options:
            ensure_model(one.path, lang)
        app = create_app(*options, token=token, weblate_secret=secret)
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        lines = [f"Post-editing page  {address}/", f"API                {address}/docs/"]
        lines += [f"Weblate's webhook  {address}/weblate"] if secret else []
        lines += [f"Jobs are kept in   {database_of(one.path)}" for one in options]
        print(*lines, "Ctrl-C stops the server.", sep="\n", file=sys.stderr)
        # An access log would hold the texts and tokens that APy's clients put in the URL.
        config = uvicorn.Config(app, log_level="warning", access_log=False, ws="none")
        uvicorn.Server(config).run([listener])


def _token(host: str) -> str | None:
    from ape.engines.endpoint import is_loopback

    token = os.environ.get("APE_TOKEN", "").strip() or None
    remedy = "Make one with: export APE_TOKEN=$(openssl rand -hex 16)"
    if token is None and not is_loopback(host):
        raise ApeError(f"Other machines can reach {host}, so a token is needed. {remedy}")
    if token is not None and (len(token) < _SHORTEST_TOKEN or not token.isascii()):
        raise ApeError(f"APE_TOKEN must have {_SHORTEST_TOKEN} or more ASCII characters. {remedy}")
    return token


def _model_options(
    models: list[str], engines: list[str], languages: tuple[str, str] | None, cache: Path | None
) -> "list[ModelOptions]":
    from ape.engines.clients import open_engine
    from ape.engines.engine import TranslationCache
    from ape.server.served_models import ModelOptions

    if len(engines) not in (0, 1, len(models)):
        raise ApeError(
            f"There are {len(engines)} engines for {len(models)} model(s). Give --mt-command or "
            "--mt-url once for all models, or once for each, in their order."
        )
    if cache and not engines:
        raise ApeError("--mt-cache keeps an MT engine's output. Add --mt-command or --mt-url.")
    kept = TranslationCache(cache) if cache else None
    opened = [open_engine(engine, kept) for engine in engines]
    options = []
    for name, engine in zip(models, cycle(opened or [None])):
        codes = dict(zip(("from", "to"), languages or (), strict=False))
        while not Path(name).exists() and (option := _LANGUAGE_OPTION.fullmatch(name)):
            name, codes[option[2]] = option[1], option[3]
        options.append(ModelOptions(Path(name), codes.get("from"), codes.get("to"), engine))
    return options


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
