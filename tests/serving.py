"""Starts the app, a proxy and Chromium, for the browser tests and the benchmarks."""

import compileall
import io
import os
import shutil
import socket
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
RELEASE = "0cfb452"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")

_NGINX_CONFIG = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
http {
    access_log off; client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path unused; uwsgi_temp_path unused; scgi_temp_path unused;
    server { listen 127.0.0.1:%d; %s }
}"""
shared_cache = None  # the tests set it, so that only their first server makes the lessons ahead


@dataclass
class Server:
    url: str
    pid: int
    port: int

    @property
    def processes(self):
        """The server, then its workers."""
        process = psutil.Process(self.pid)
        return [process, *process.children(recursive=True)]


@contextmanager
def serve(log, *flags, port=None, cache=None, root=ROOT):
    """The app in `root`. Its disk cache is a fresh one, unless `cache` or `shared_cache` names a folder."""
    port = port or _free_port()
    command = [sys.executable, "-m", "seahha", "app", "--address", "127.0.0.1", "--port", str(port), "--no-browser"]
    with tempfile.TemporaryDirectory() as fresh:
        environment = os.environ | {"SEAHHA_CACHE": str(cache or shared_cache or fresh), "PYTHONPATH": str(root)}
        with _listening([*command, *flags], port, log, cwd=root, env=environment) as server:
            yield server


@contextmanager
def proxy(folder, locations):
    """nginx with these `location` blocks. It keeps its files in `folder`."""
    port = _free_port()
    (folder / "nginx.conf").write_text(_NGINX_CONFIG % (port, locations), encoding="utf-8")
    with _listening([NGINX, "-e", "stderr", "-p", folder, "-c", "nginx.conf"], port, folder / "nginx.log") as server:
        yield server


@contextmanager
def notebook_server(folder, token):
    """Jupyter Notebook, serving `folder` and keeping its own files there."""
    port = _free_port()
    command = [sys.executable, "-m", "notebook", "--ip=127.0.0.1", f"--port={port}", "--no-browser", "--allow-root"]
    places = {f"JUPYTER_{name}_DIR": str(folder / ".jupyter") for name in ("CONFIG", "DATA", "RUNTIME")}
    environment = os.environ | places | {"IPYTHONDIR": str(folder / ".ipython"), "JUPYTER_TOKEN": token}
    environment["PYTHONPATH"] = str(ROOT)
    with _listening(command, port, folder / "jupyter.log", cwd=folder, env=environment) as server:
        yield server


@contextmanager
def released_source():
    """A folder that holds the first release, as the benchmarks' peer."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        for root in (Path(folder), ROOT):  # as an installation does
            compileall.compile_dir(root / "seahha", quiet=1)
        yield Path(folder)


def wait_until_idle(server, quiet_seconds=6.0):
    """The default outlasts the pause in the server's warm-up."""
    spent, quiet_since = 0.0, time.monotonic()
    while time.monotonic() - quiet_since < quiet_seconds:
        time.sleep(0.25)
        with suppress(psutil.Error):
            before, spent = spent, sum(sum(process.cpu_times()[:2]) for process in server.processes)
            if abs(spent - before) > 0.025:
                quiet_since = time.monotonic()


def launch_chromium(playwright):
    # Software WebGL, for the 3-D view on machines with no graphics card.
    return playwright.chromium.launch(executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"])


@contextmanager
def _listening(command, port, log, **options):
    with log.open("w", encoding="utf-8") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options)
    try:
        deadline = time.monotonic() + 90
        while not _answers(port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text(encoding="utf-8")
            time.sleep(0.02)
        yield Server(f"http://127.0.0.1:{port}", process.pid, port)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _answers(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
