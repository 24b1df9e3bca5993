import os
import socket
import subprocess
import sys
import tomllib
import webbrowser
from types import SimpleNamespace

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from equipatrol.cli import app
from equipatrol.cli.app import entry_page
from equipatrol.cli.main import main
from tests.processes import free_port, is_listening, until


def test_the_settings_beside_the_entry_page_keep_the_dashboard_private():
    settings = tomllib.loads((entry_page().parent / ".streamlit/config.toml").read_text("utf-8"))
    assert settings["server"]["address"] == "127.0.0.1"
    assert settings["server"]["allowedHosts"] == ["localhost", "127.0.0.1"]
    assert settings["server"]["showEmailPrompt"] is False
    assert settings["browser"]["gatherUsageStats"] is False


def test_a_port_in_use_is_refused_with_a_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


@pytest.mark.slow
def test_a_second_start_opens_the_running_dashboard(dashboard, monkeypatch, capsys):
    opened = []
    monkeypatch.setenv("EQUIPATROL_HOME", str(dashboard.home))
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr(app, "_serve", lambda _: pytest.fail("a second dashboard was started"))
    assert main([]) == main(["--port", str(dashboard.port), "--no-browser"]) == 0
    assert opened == [f"http://127.0.0.1:{dashboard.port}"]
    assert "already running" in capsys.readouterr().out


@pytest.mark.slow
def test_a_websocket_from_another_site_is_refused_with_no_lookup_of_our_address(dashboard):
    address = f"ws://127.0.0.1:{dashboard.port}/_stcore/stream"
    with pytest.raises(InvalidStatus), socket.create_connection(("127.0.0.1", dashboard.port)) as s:
        connect(address, sock=s, origin="http://elsewhere.example")
    assert not (dashboard.home / "looked up").exists()


@pytest.mark.slow
def test_leftover_uploads_are_cleared_at_the_start(dashboard):
    until(lambda: not (dashboard.home / "equipatrol-uploads-killed").exists())


@pytest.fixture(scope="module")
def dashboard(tmp_path_factory):
    """Streamlit's lookups are replaced by ones that leave a mark, and it starts no solver."""
    home, port = tmp_path_factory.mktemp("home"), free_port()
    (home / "equipatrol-uploads-killed/files").mkdir(parents=True)
    script = """
import pathlib, sys
from streamlit import net_util
net_util.get_external_ip = net_util.get_internal_ip = pathlib.Path(sys.argv[1], "looked up").touch
from equipatrol.jobs.process import standby
standby.warm_up = lambda: None
from equipatrol.cli.main import main
main(sys.argv[2:])
"""
    command = [sys.executable, "-c", script, home, "--no-browser", "--port", str(port)]
    environment = os.environ | dict.fromkeys(("EQUIPATROL_HOME", "TMPDIR"), str(home))
    with subprocess.Popen(command, cwd=entry_page().parent, env=environment) as process:
        try:
            until(lambda: process.poll() is not None or is_listening(port))
            yield SimpleNamespace(home=home, port=port)
        finally:
            process.kill()
