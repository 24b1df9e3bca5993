"""Uploads may hold incident rows, so none is left behind."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from equipatrol.files.scratch import clear_leftovers
from equipatrol.workspace import uploaded
from equipatrol.workspace.uploaded import KEEP_HOURS, Uploads
from geodata import InputError
from tests.processes import until

ROOT = Path(__file__).resolve().parents[3]
DAY = 24 * 3600


def hours_later(monkeypatch, hours):
    then = time.time() + hours * 3600
    monkeypatch.setattr(time, "time", lambda: then)


def test_files_last_while_they_are_used_and_go_after_the_stated_time(monkeypatch):
    uploads = Uploads()
    uploads.importing = True
    for slot in ("used", "left"):
        uploads.keep(slot, {"thefts.csv": b"x,y\n"})
    (used,), (left,) = uploads.files("used"), uploads.files("left")
    hours_later(monkeypatch, KEEP_HOURS - 1)
    uploads.expire()
    assert (uploads.files("used")[0].exists(), left.exists()) == (True, True)
    hours_later(monkeypatch, 2)
    uploads.expire()
    assert (used.exists(), left.exists(), uploads.expired) == (True, False, False)
    hours_later(monkeypatch, KEEP_HOURS)
    uploads.expire()
    assert (used.exists(), uploads.importing, uploads.expired) == (False, False, True)


def test_old_files_go_with_no_page_open(monkeypatch, tmp_path):
    uploads = uploaded.uploads_of(tmp_path)
    uploads.keep("incidents", {"thefts.csv": b"x,y\n"})
    (file,) = uploads.files("incidents")
    uploads._last_used["incidents"] -= 2 * DAY
    uploaded.keep_deleting_old_uploads()
    until(lambda: not file.exists())


def test_a_file_that_is_too_large_for_memory_is_refused_and_can_be_tried_again():
    uploads = Uploads()
    with pytest.raises(InputError, match="ran out of memory"):
        uploads.remembered("rows", 1, lambda: bytearray(2**60))
    assert uploads.remembered("rows", 1, lambda: "read") == "read"


@pytest.mark.parametrize("name", ["CON.csv", "com¹.csv", "nul .csv", "..\\a:b?.csv", "é" * 300])
def test_any_name_becomes_one_that_windows_takes(name):
    uploads = Uploads()
    uploads.keep("table", {name: b"a"})
    (file,) = uploads.files("table")
    assert file.read_bytes() == b"a"
    assert file.name[0] in "_aé"
    assert len(file.name) <= 100
    assert not set(file.name) & set("\\:?")


@pytest.mark.slow
def test_a_killed_dashboards_files_are_cleared_and_a_running_ones_are_not(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    script = (
        "from equipatrol.files.scratch import new_scratch_folder; "
        "(new_scratch_folder() / 'thefts.csv').touch(); print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as dashboard:
        dashboard.stdout.readline()
        clear_leftovers(DAY)
        assert list(tmp_path.rglob("thefts.csv"))
        dashboard.kill()
    until(lambda: clear_leftovers(DAY) or not list(tmp_path.iterdir()))


def test_the_first_releases_leftovers_are_cleared_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for folder in ("equipatrol-ab3_x9zq/tmpk2j4h5g6", "equipatrol-analysis/maps"):
        (tmp_path / folder).mkdir(parents=True)
        os.utime((tmp_path / folder).parent, (0, 0))
    clear_leftovers(DAY)
    assert [folder.name for folder in tmp_path.iterdir()] == ["equipatrol-analysis"]
