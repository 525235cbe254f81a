"""The jobs that fetch and read the corpora."""

import hashlib
import io
import os
from contextlib import chdir
from pathlib import Path, PurePosixPath

from ape.corpus.files import MAX_BYTES
from ape.corpus.read import ReadOptions, read_corpus
from ape.errors import ApeError
from ape.stages.job import STARTED_IN
from ape.stages.pairs import save_pairs

_TIMEOUT_SECONDS = 60


def download(url: str, sha256: str, out: Path) -> None:
    """Fetches a tar archive, checks its SHA-256 sum and takes out the corpus."""
    import http.client
    import tarfile
    import urllib.request

    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            buffer = io.BytesIO()
            while buffer.tell() <= MAX_BYTES and (chunk := response.read(1 << 20)):
                buffer.write(chunk)
    except (OSError, http.client.HTTPException) as error:
        raise ApeError(f"{url}: cannot fetch it ({error}). Check download.base_url.") from None
    found = hashlib.sha256(buffer.getbuffer()).hexdigest()
    if found != sha256:
        raise ApeError(f"{url}: its SHA-256 sum is {found}, but the configuration says {sha256}.")
    buffer.seek(0)
    with tarfile.open(fileobj=buffer) as archive:
        for suffix in (".src", ".mt", ".pe"):
            members = [m for m in archive if m.isfile() and PurePosixPath(m.name).suffix == suffix]
            file = archive.extractfile(members[0]) if len(members) == 1 else None
            if file is None:
                raise ApeError(f"{url} must hold one {suffix} file, and holds {len(members)}.")
            (out / f"corpus{suffix}").write_bytes(file.read())


def read(corpora: list[str], options: ReadOptions, alt_engines: list[str], out: Path) -> None:
    """Reads a dump, or a dev or test set, and runs the MT engine if it holds no MT."""
    # Beside the output, so that it outlasts a failed job, and goes when the dump is removed.
    cache = out.absolute().with_name("alt-cache.sqlite")
    with chdir(os.environ.get(STARTED_IN, ".")):
        pairs = [pair for corpus in corpora for pair in read_corpus(corpus, options)]
        if alt_engines:
            from ape.engines.second_opinions import OtherEngines

            engines = OtherEngines(alt_engines, cache, options.source_lang, options.lang)
            fetched = engines.versions([pair.mt for pair in pairs], [p.source for p in pairs])
            pairs = [p._replace(alts=new + p.alts) for p, new in zip(pairs, fetched, strict=True)]
    save_pairs(out, pairs)
