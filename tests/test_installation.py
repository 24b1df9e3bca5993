"""The wheel, installed away from the checkout. Its dependencies are this environment's."""

import os
import subprocess
import sys
import urllib.request
from pathlib import Path

import psutil
import pytest

from tests.processes import free_port, is_listening, until

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    # Without --wheel, the wheel is built from the source archive, which checks that too.
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True)
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([*pip, "--target", folder / "site", *folder.glob("*.whl")], check=True)
    return folder / "site"


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


def test_the_wheel_carries_every_page_template_and_schema(installed):
    assert files_in(installed / "equipatrol/_app/pages") == files_in(ROOT / "pages")
    for package in ("districting", "equipatrol", "geodata"):
        assert files_in(ROOT / package) - files_in(installed / package) == set()


def test_the_installed_command_serves_its_own_dashboard_on_loopback_only(installed, tmp_path):
    port = free_port()
    environment = os.environ | {"PYTHONPATH": str(installed), "EQUIPATROL_HOME": str(tmp_path)}
    command = [installed / "bin/equipatrol", "--no-browser", "--port", str(port)]
    server = psutil.Popen(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL)
    try:
        assert answer(server, port) == b"ok"
        # On Windows the command is a launcher, and the dashboard its child.
        family = [server, *server.children(recursive=True)]
        sockets = [each for process in family for each in process.net_connections()]
        assert {each.laddr for each in sockets if each.status == "LISTEN"} == {("127.0.0.1", port)}
    finally:
        server.kill()
        server.wait()
    where = "from equipatrol.cli.app import entry_page; print(entry_page())"
    entry = subprocess.check_output([sys.executable, "-c", where], cwd=tmp_path, env=environment)
    assert Path(entry.decode().strip()) == installed / "equipatrol/_app/streamlit_app.py"


def answer(server, port):
    until(lambda: server.poll() is not None or is_listening(port))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=120) as response:
        return response.read()
