"""What the benchmarks of serving share: an origin on loopback that can be slow or fail, and `matinee serve`."""

import contextlib
import http.client
import os
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

MIB = 1 << 20
MATINEE = os.environ.get("MATINEE", str(Path(__file__).resolve().parent.parent / "matinee"))

# Every file repeats these bytes from an offset of its own. The length is a prime, so no two slices are alike.
PERIOD = 2_000_003
NOISE = memoryview(random.Random(1).randbytes(PERIOD) * 2)


@dataclass(frozen=True)
class File:
    """One version of a file at the origin. No two versions of any files have the same number."""

    length: int
    version: int
    cache_control: str = "max-age=3600"
    written: float = 1e9

    def pieces(self, start: int, end: int) -> Iterator[memoryview]:
        for position in range(start, end, MIB):
            offset = (position + self.version * 7919) % PERIOD
            yield NOISE[offset : offset + min(MIB, end - position)]

    def content(self, start: int, end: int) -> bytes:
        return b"".join(self.pieces(start, end))


class Origin(ThreadingHTTPServer):
    """Serves its files by range, each response after a delay. `fault` may be "", "503", "reset" or "cut"."""

    request_queue_size = 1024

    def __init__(self, delay_seconds: float) -> None:
        super().__init__(("127.0.0.1", 0), OriginHandler)
        self.delay_seconds = delay_seconds
        self.files: dict[str, File] = {}
        self.fault = ""
        self.sent_bytes = 0
        self.lock = threading.Lock()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, request: object, client_address: object) -> None:
        """A proxy that is killed, or wants no more, resets its connections."""
        if not isinstance(sys.exc_info()[1], ConnectionError):
            raise


class OriginHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Origin

    def do_GET(self) -> None:
        file = self.server.files.get(self.path)
        time.sleep(self.server.delay_seconds)
        if self.server.fault == "reset":
            self.close_connection = True
        elif file is None or self.server.fault == "503":
            self.send_error(404 if file is None else 503)
        else:
            self.send_file(file)

    def send_file(self, file: File) -> None:
        asked = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        start, end = (int(asked[1]), min(file.length, int(asked[2]) + 1)) if asked else (0, file.length)
        self.send_response(206 if asked else 200)
        if asked:
            self.send_header("Content-Range", f"bytes {start}-{end - 1}/{file.length}")
        self.send_header("Content-Length", str(end - start))
        self.send_header("ETag", f'"{file.version}"')
        self.send_header("Last-Modified", formatdate(file.written, usegmt=True))
        self.send_header("Cache-Control", file.cache_control)
        self.end_headers()
        self.close_connection = self.server.fault == "cut"
        for piece in file.pieces(start, (start + end) // 2 if self.close_connection else end):
            with self.server.lock:
                self.server.sent_bytes += len(piece)
            self.wfile.write(piece)

    def log_message(self, format: str, *arguments: object) -> None:
        pass


@dataclass
class Proxy:
    port: int
    metrics_port: int
    pid: int
    folder: Path


@contextlib.contextmanager
def serve(origin: Origin, jvms: int, capacity: str) -> Iterator[list[Proxy]]:
    """Runs `matinee serve` with this script's own arguments added. A proxy's pid follows its restarts."""
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--origin=http://127.0.0.1:{origin.server_port}", "--port=0", f"--cache-dir={folder}"]
        command = [MATINEE, "serve", *options, f"--capacity={capacity}", f"--jvms={jvms}", *sys.argv[1:]]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                announced = announcements(process)
                proxies = [Proxy(*next(announced), Path(folder, f"proxy-{i + 1}")) for i in range(jvms)]
                threading.Thread(target=follow_restarts, args=(announced, proxies), daemon=True).start()
                yield proxies
            finally:
                process.terminate()


def announcements(process: subprocess.Popen[str]) -> Iterator[tuple[int, int, int]]:
    for line in process.stdout or []:
        if parts := re.match(r"serving \S+:(\d+) \(pid (\d+), metrics at \S+:(\d+)", line):
            yield int(parts[1]), int(parts[3]), int(parts[2])


def follow_restarts(announced: Iterator[tuple[int, int, int]], proxies: list[Proxy]) -> None:
    for port, _, pid in announced:
        next(proxy for proxy in proxies if proxy.port == port).pid = pid


@contextlib.contextmanager
def request(port: int, path: str, fields: dict[str, str], method: str = "GET") -> Iterator[http.client.HTTPResponse]:
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, headers=fields)
        yield connection.getresponse()
