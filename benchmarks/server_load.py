"""Times completions over HTTP. Then eight clients correct and learn at once for a minute, the
server is killed, and every acknowledged pair is looked for in the journal.

usage: python benchmarks/server_load.py MODEL CORPUS [--seconds N]

For Linux. The server runs on loopback, with a journal and a database in a temporary folder.
"""

import argparse
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path

import httpx
import numpy as np

from ape.corpus.pair import Pair
from ape.corpus.read import read_corpus
from ape.editor import PostEditor

CLIENTS = 8
COMPLETIONS = 500


class Client:
    def __init__(self, url: str) -> None:
        self.http = httpx.Client(base_url=f"{url}/api/", trust_env=False, timeout=30)
        self.milliseconds: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.acknowledged: list[tuple[int, str, str]] = []

    def ask(self, route: str, pair: Pair, **fields: str) -> httpx.Response | None:
        started = time.perf_counter()
        try:
            response = self.http.post(route, json={"mt": pair.mt, "source": pair.source, **fields})
            response.raise_for_status()
        except httpx.HTTPError as error:
            self.errors.append(f"{route}: {error!r}")
            return None
        self.milliseconds[route].append(1000 * (time.perf_counter() - started))
        return response

    def work(self, pairs: list[Pair], until: float) -> None:
        for pair in cycle(pairs):
            if time.monotonic() > until:
                return
            self.ask("correct", pair)
            if response := self.ask("learn", pair, post_edit=pair.pe):
                self.acknowledged.append((response.json()["entry"], pair.mt, pair.pe))


def print_times(title: str, clients: list[Client]) -> None:
    for route in clients[0].milliseconds:
        times = [ms for client in clients for ms in client.milliseconds[route]]
        median, high = np.percentile(times, [50, 95])
        print(f"{title}, {route}: {len(times):,} times, median {median:.1f} ms, 95% {high:.1f} ms")


def time_completions(url: str, process: int, pairs: list[Pair], follows: bool) -> Client:
    """With `follows` the correction is sent along, as the page does at each keystroke."""
    # The server's CPU time, as Linux's clock_getcpuclockid names it: other work does not count.
    clock = ~process << 3 | 2
    client, chance = Client(url), random.Random(0)
    for pair in chance.choices(pairs, k=COMPLETIONS):
        fields = {"prefix": pair.pe[: chance.randint(0, len(pair.pe))]}
        if follows and (corrected := client.ask("correct", pair)):
            fields["following"] = corrected.json()["text"]
        before = time.clock_gettime(clock)
        client.ask("complete", pair, **fields)
        spent = 1000 * (time.clock_gettime(clock) - before)
        client.milliseconds["server's CPU to complete"].append(spent)
    print_times("1 client with `following`" if follows else "1 client", [client])
    return client


def run_clients(url: str, process: int, pairs: list[Pair], seconds: float) -> list[Client]:
    alone = [time_completions(url, process, pairs, follows) for follows in (False, True)]
    clients = [Client(url) for _ in range(CLIENTS)]
    shares = [pairs[number::CLIENTS] for number in range(CLIENTS)]
    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(Client.work, clients, shares, [time.monotonic() + seconds] * CLIENTS))
    print_times(f"{CLIENTS} clients", clients)
    return [*alone, *clients]


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("model", type=Path)
    parser.add_argument("corpus")
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    pairs = list(read_corpus(arguments.corpus))
    with tempfile.TemporaryDirectory() as folder:
        linked = Path(folder) / "model"
        linked.symlink_to(arguments.model.resolve())
        command = [Path(sys.executable).with_name("ape"), "serve", linked, "--port", "0"]
        log = Path(folder) / "log"
        with log.open("w") as sink, subprocess.Popen(command, stderr=sink) as server:
            try:
                while not (url := re.search(r"http://[\d.]+:\d+(?=/)", log.read_text())):
                    if server.poll() is not None:
                        sys.exit(log.read_text())
                    time.sleep(0.1)
                clients = run_clients(url[0], server.pid, pairs, arguments.seconds)
            finally:
                server.kill()
        kept = {(entry.id, entry.mt, entry.post_edit) for entry in PostEditor.load(linked).learnt()}
    errors = [error for client in clients for error in client.errors]
    acknowledged = [pair for client in clients for pair in client.acknowledged]
    lost = len(acknowledged) - len(kept.intersection(acknowledged))
    print(*errors[:10], f"{len(errors)} errors", sep="\n")
    print(f"{len(acknowledged):,} pairs acknowledged, {lost} lost")
    return int(bool(errors or lost or not acknowledged))


if __name__ == "__main__":
    sys.exit(main())
