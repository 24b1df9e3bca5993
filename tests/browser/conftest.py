"""The real dashboard in a real Chromium, with nothing allowed to leave this machine."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import free_port, is_listening, until

ROOT = Path(__file__).resolve().parents[2]
LAPTOP = {"width": 1366, "height": 768}
# Only the maps go through the emulated GPU, which is slow at everything else.
SOFTWARE_WEBGL = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
]
WEBGL_ONLY_AT = """{
    const usual = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...options) {
        const spared = kind.startsWith("webgl") && location.pathname !== "PATH";
        return spared ? null : usual.call(this, kind, ...options);
    };
}"""
# The name in the manual's configuration of nginx, which the browser finds on loopback.
OFFICE_HOST = "patrol.example.org"
OUTSIDE = re.compile(rf"^https?://(?!(127\.0\.0\.1|{re.escape(OFFICE_HOST)})[:/])")
# Long enough for a first compilation on a busy machine; no test waits this long when all is well.
PATIENCE_SECONDS = 120


class Server:
    """`equipatrol app` on a free port, with its own home folder."""

    def __init__(self, home, environment=None):
        self.home = home
        # A killed server leaves its uploads in the temporary folder.
        self.temporary = home.with_name(f"{home.name}-temporary")
        self.temporary.mkdir(exist_ok=True)
        self.environment = {"EQUIPATROL_HOME": str(home), "TMPDIR": str(self.temporary)}
        self.environment |= environment or {}
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.start()

    def start(self):
        command = [sys.executable, "-m", "equipatrol", "app", "--no-browser", "--port"]
        self.process = subprocess.Popen(
            [*command, str(self.port)], cwd=ROOT, env=os.environ | self.environment
        )
        until(lambda: self.process.poll() is not None or is_listening(self.port))
        assert self.process.poll() is None, "the dashboard did not start"

    def python(self):
        """On Windows, a virtual environment's python.exe only launches the real one."""
        process = psutil.Process(self.process.pid)
        is_launcher = sys.platform == "win32" and sys.prefix != sys.base_prefix
        return process.children()[0] if is_launcher else process

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture(scope="session")
def browser():
    named = os.environ.get("EQUIPATROL_CHROMIUM")
    on_path = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        path = named or next(on_path, playwright.chromium.executable_path)
        if not named and not Path(path).exists():
            pytest.skip("needs Chromium: run `playwright install chromium`")
        expect.set_options(timeout=PATIENCE_SECONDS * 1000)
        arguments = [*SOFTWARE_WEBGL, f"--host-resolver-rules=MAP {OFFICE_HOST} 127.0.0.1"]
        chromium = playwright.chromium.launch(executable_path=path, args=arguments)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by the tests, as by a team: each browser has its own work."""
    shared_server = Server(tmp_path_factory.mktemp("home"), {"EQUIPATROL_SHARED": "1"})
    yield shared_server
    shared_server.kill()


@pytest.fixture
def start_server(tmp_path):
    """For a test that kills its server or sets its environment. All browsers are one person's."""
    started = []

    def start(**environment):
        started.append(Server(tmp_path / "home", environment))
        return started[-1]

    yield start
    for own_server in started:
        own_server.kill()


@pytest.fixture
def new_page(browser):
    """Each call is another browser, with cookies of its own.

    Each map takes seconds to draw without a graphics card: `maps` may be False, or one page's path.
    """
    contexts = []

    def open_browser(maps=True, **options):
        context = browser.new_context(**{"viewport": LAPTOP} | options)
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        context.route(OUTSIDE, lambda route: route.abort())
        if maps is not True:
            context.add_init_script(WEBGL_ONLY_AT.replace("PATH", maps or ""))
        contexts.append(context)
        return context.new_page()

    yield open_browser
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page(maps=False)
