"""Runs an MT engine that is a command, reading and writing a line for each line."""

import re
import shlex
import subprocess
from collections.abc import Sequence

from ape.errors import ApeError
from ape.operating_system import kill_group

# Whatever some engine might take for the end of a line, with the space around it.
_BREAK = re.compile(r"((?<![^\S\n\r])\s*?[\0\n\r\v\f\x1c-\x1e\x85\u2028\u2029][\s\0]*)")


def translate(sources: Sequence[str], command: str, timeout: float | None = None) -> list[str]:
    """One translation for each source. The command reads and writes UTF-8, a line per line.

    A source with line breaks is sent in pieces, and its breaks are put back between them.
    After `timeout` seconds the command is ended, and TimeoutError is raised.
    """
    parts = [_BREAK.split(source) for source in sources]
    lines = list(dict.fromkeys(piece for part in parts for piece in part[::2] if piece.strip()))
    translated = dict(zip(lines, _run(command, lines, timeout), strict=True)) if lines else {}
    return ["".join([translated.get(piece, piece) for piece in part]) for part in parts]


def _run(command: str, lines: list[str], timeout: float | None) -> list[str]:
    engine = f"The MT command `{command}`"
    # Without an empty line between them, Apertium moves words from one line to the next.
    text = ("\n\n".join(lines) + "\n").encode()
    try:
        arguments = shlex.split(command)
        if not arguments or {"|", "<", ">", "&&", ";"} & set(arguments):
            raise ValueError("it must be one program with its arguments; put a pipe in a script")
        result = _run_within(timeout, arguments, text)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    except (OSError, ValueError) as error:
        raise ApeError(f"{engine} cannot be run: {error}.") from None
    if result.returncode:
        said = (result.stderr or result.stdout).decode(errors="replace").strip()[-500:]
        raise ApeError(f"{engine} failed with exit code {result.returncode}. {said}".strip())
    try:
        output = result.stdout.decode("utf-8-sig").split("\n")
    except UnicodeDecodeError:
        raise ApeError(f"{engine} must write UTF-8, and did not.") from None
    if not output[-1]:
        output.pop()
    output = [line.removesuffix("\r") for line in output]
    sent = 2 * len(lines) - 1
    if len(output) == sent:
        return output[::2]
    if len(output) == len(lines) and all(output):
        return output
    raise ApeError(
        f"{engine} returned {len(output):,} lines for {sent:,}, of which every second was empty. "
        "It must read standard input and write one line for each line."
    )


def _run_within(
    timeout: float | None, arguments: list[str], text: bytes
) -> subprocess.CompletedProcess[bytes]:
    if timeout is None:
        return subprocess.run(arguments, input=text, capture_output=True, check=False)
    # In a group of its own: Apertium is a dozen processes, and ending the first leaves the rest.
    pipe = subprocess.PIPE
    with subprocess.Popen(arguments, stdin=pipe, stdout=pipe, stderr=pipe, process_group=0) as run:
        try:
            output, errors = run.communicate(text, timeout)
        except BaseException:
            kill_group(run.pid)
            raise
    return subprocess.CompletedProcess(arguments, run.returncode, output, errors)
