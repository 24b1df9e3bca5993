import errno
import os
import time
from pathlib import Path

import pytest

from equipatrol.files.held import remove_folder
from equipatrol.files.writing import write_atomically
from geodata import InputError


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    path = tmp_path / "plan.csv"
    write_atomically(path, b"old")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"plan\.csv: No space left"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def held(monkeypatch, owner, name, times):
    """As Windows refuses while antivirus has the file open."""
    usual, refusals = getattr(owner, name), iter(range(times))

    def refusing(*arguments, **options):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return usual(*arguments, **options)

    monkeypatch.setattr(owner, name, refusing)
    monkeypatch.setattr(time, "sleep", lambda _: None)


def test_a_file_that_is_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    held(monkeypatch, Path, "replace", 5)
    write_atomically(tmp_path / "plan.csv", b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"new"]


def test_a_file_that_stays_held_is_reported(tmp_path, monkeypatch):
    held(monkeypatch, Path, "replace", 1000)
    with pytest.raises(InputError, match="Close the file"):
        write_atomically(tmp_path / "plan.csv", b"new")


def test_a_folder_with_a_file_that_is_held_for_a_moment_is_removed(tmp_path, monkeypatch):
    write_atomically(tmp_path / "job/best.json", b"")
    held(monkeypatch, os, "unlink", 5)
    remove_folder(tmp_path / "job")
    assert not (tmp_path / "job").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows calls such a name invalid")
def test_a_name_that_is_too_long_is_called_so(tmp_path):
    with pytest.raises(InputError, match="path is too long"):
        write_atomically(tmp_path / ("a" * 300), b"")
