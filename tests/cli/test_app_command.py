import signal
import socket
import sys

import pytest

from seahha.cli import main
from seahha.lessons.library import FOLDER_VARIABLE, read_library
from tests.serving import serve


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["app", "--port", str(port), "--no-browser"]) == 2
    assert f"port {port}" in capsys.readouterr().err


def test_a_new_lessons_folder_is_filled_with_copies(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, "")
    monkeypatch.setattr("streamlit.web.cli.main", lambda *arguments, **options: None)
    assert main(["--lessons", str(tmp_path / "mine"), "--no-browser"]) == 0
    (tmp_path / "mine" / "1-costly.toml").unlink()
    assert len(read_library().lessons) == 6


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT to send")
def test_ctrl_c_ends_it_without_a_traceback(tmp_path):
    with serve(tmp_path / "log") as server:
        process = server.processes[0]
        process.send_signal(signal.SIGINT)
        process.wait(30)
    assert "Traceback" not in (tmp_path / "log").read_text(encoding="utf-8")
