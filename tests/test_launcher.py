"""start.py, which the Windows launcher runs, in a folder with spaces and accents."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def folder(tmp_path):
    """With a stand-in for the command, and nothing that pip could install."""
    (folder := tmp_path / "Mes études (2) & co").mkdir()
    shutil.copy(ROOT / "start.py", folder)
    (folder / "pyproject.toml").write_bytes(b"not a project")
    (folder / "requirements.txt").touch()
    (folder / "equipatrol.py").write_bytes(b"import sys; print(sys.argv[1:]); sys.exit(7)")
    venv.create(folder / ".venv", symlinks=os.name != "nt")
    (folder / ".venv/app-installed").touch()
    return folder


def started(folder):
    command = [sys.executable, folder / "start.py", "--port", "8600"]
    return subprocess.run(command, env=os.environ | {"PIP_NO_INDEX": "1"}, capture_output=True)


def test_once_it_is_set_up_it_starts_at_once_with_the_options_given(folder):
    done = started(folder)
    assert (done.stdout.strip(), done.returncode) == (b"['--port', '8600']", 7)


@pytest.mark.slow
def test_new_requirements_are_installed_and_a_failure_is_explained_and_not_recorded(folder):
    os.utime(folder / ".venv/app-installed", (1e9, 1e9))
    done = started(folder)
    assert (b"could not be set up" in done.stderr, done.returncode) == (True, 1)
    assert (folder / ".venv/app-installed").stat().st_mtime == 1e9


def test_the_batch_file_has_the_line_endings_that_cmd_needs():
    content = (ROOT / "start-windows.bat").read_bytes()
    assert content.count(b"\r\n") == content.count(b"\n") > 0
