"""Fetches a tar archive, checks its SHA-256 sum and takes out the corpus."""

import hashlib
import http.client
import io
import tarfile
import urllib.request
from pathlib import Path, PurePosixPath

from ape.corpus.files import MAX_BYTES
from ape.errors import ApeError

_TIMEOUT_SECONDS = 60


def run(url: str, sha256: str, out: Path) -> None:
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
