import socket
import tomllib

from equipatrol.cli.app import entry_page
from equipatrol.cli.main import main


def test_the_settings_beside_the_entry_page_keep_the_dashboard_private():
    settings = tomllib.loads((entry_page().parent / ".streamlit/config.toml").read_text())
    assert settings["server"]["address"] == "127.0.0.1"
    assert settings["server"]["allowedHosts"] == ["localhost", "127.0.0.1"]
    assert settings["server"]["showEmailPrompt"] is False
    assert settings["browser"]["gatherUsageStats"] is False


def test_a_port_in_use_is_refused_with_a_remedy(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another with --port" in capsys.readouterr().err
