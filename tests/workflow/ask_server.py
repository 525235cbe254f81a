"""Starts an installed `ape serve` on the README's model, and asks for a page and a correction."""

import socket
import subprocess
import sys
import time

import httpx

with socket.create_server(("127.0.0.1", 0)) as placeholder:
    port = placeholder.getsockname()[1]
server = subprocess.Popen(["ape", "serve", sys.argv[1], "--port", str(port)])
try:
    client = httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=30)
    for _ in range(300):
        try:
            page = client.get("/")
            break
        except httpx.ConnectError:
            time.sleep(0.2)
    assert "<html" in page.raise_for_status().text
    segment = {"mt": "Imprime el reporte.", "source": "Print the report."}
    assert client.post("/api/correct", json=segment).json()["text"] == "Imprime el informe."
finally:
    server.terminate()
    server.wait()
