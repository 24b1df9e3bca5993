"""What holds for every command."""

import argparse
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from equipatrol.cli import main as command_line
from equipatrol.cli import study_steps
from equipatrol.cli.main import main
from equipatrol.files.log import log_path
from equipatrol.studies import Study, save_study
from tests.equipatrol.towns import halves, town, town_file

ROOT = Path(__file__).resolve().parents[3]


def commands():
    actions = command_line._parser()._actions
    return next(each for each in actions if isinstance(each, argparse._SubParsersAction)).choices


def acceptable_value(option):
    for text in [*map(str, option.choices or ()), "1", "2024-01-01"]:
        try:
            (option.type or str)(text)
        except (ValueError, argparse.ArgumentTypeError):
            continue
        return text
    raise AssertionError(f"no value for {option.option_strings}")


@pytest.mark.parametrize("command", commands())
def test_every_option_that_takes_one_value_refuses_a_second(command, capsys):
    options = [
        option
        for option in commands()[command]._actions
        if option.option_strings
        and option.nargs in (None, "?")
        and not isinstance(option, argparse._AppendAction)
    ]
    assert options
    for option in options:
        flag, value = option.option_strings[0], acceptable_value(option)
        with pytest.raises(SystemExit, match="2"):
            main([command, flag, value, f"{flag}={value}"])
        assert f"{flag} is given more than once" in capsys.readouterr().err


def test_rival_flags_are_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["prepare", "a.geojson", "--day-first", "--month-first"])
    reason = capsys.readouterr().err.partition("error: ")[2]
    assert "--day-first" in reason
    assert "--month-first" in reason


def test_the_version_is_the_projects(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert capsys.readouterr().out == f"equipatrol {project['version']}\n"


def test_running_out_of_memory_gives_a_message(monkeypatch, capsys):
    monkeypatch.setattr(study_steps, "open_study", lambda _: bytearray(2**60))
    assert main(["study", "any"]) == 2
    assert "ran out of memory" in capsys.readouterr().err


def test_the_log_says_where_a_fault_was_and_holds_nothing_of_the_analysts(tmp_path, monkeypatch):
    monkeypatch.setenv("EQUIPATROL_HOME", str(tmp_path))
    assert main(["study", "Secret-file", "--scenario", "Secret plan"]) == 2
    monkeypatch.setattr(study_steps, "open_study", lambda _: {}["Secret area"])
    with pytest.raises(KeyError, match="To report this fault"):
        main(["study", "Secret-file"])
    log = log_path().read_text(encoding="utf-8")
    for wanted in ("started study", "numba 0.", "InputError", "KeyError", "cli.study_steps:"):
        assert wanted in log
    assert "Secret" not in log
    assert str(ROOT) not in log


def test_the_log_does_not_grow_without_end(tmp_path, monkeypatch):
    monkeypatch.setenv("EQUIPATROL_HOME", str(tmp_path))
    log_path().write_bytes(b"." * 10**6)
    main(["study", "any"])
    assert log_path().stat().st_size < 10**4


def as_on_windows(*words, cwd=ROOT):
    """Under code page 1252, failing wherever our code leaves an encoding to the system."""
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-X", "warn_default_encoding", "-m", "equipatrol", *words]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    warnings = [line for line in done.stderr.splitlines() if b"EncodingWarning" in line]
    assert [line for line in warnings if b"site-packages" not in line] == []
    assert done.returncode == 0, done.stderr
    return done.stdout.decode("cp1252")


def test_help_is_printed_under_code_page_1252():
    assert "for one lambda" in as_on_windows("--help")


@pytest.mark.slow
def test_holdout_prints_and_writes_its_files_under_code_page_1252(tmp_path):
    save_study(Study(town(), {"Peña Łódź": halves(town())[0]}), study := tmp_path / "a.equipatrol")
    printed = as_on_windows("holdout", study, "--draws", "20", "--out", tmp_path)
    assert "Peña \\u0141ód\\u017a" in printed
    assert "Peña Łódź" in (tmp_path / "holdout.txt").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_solve_and_every_export_work_in_a_folder_with_spaces_and_accents(tmp_path):
    (folder := tmp_path / "Mes études (Łódź) & co").mkdir()
    options = ["--risk", "day", "--sectors", "2", "--lambda", "1", "--gis", "--report"]
    paths = ["--out", folder / "résultat 1", "--study", "año 1.equipatrol"]
    as_on_windows("solve", town_file(folder), *options, *paths, cwd=folder)
    endings = {file.suffix for file in (folder / "résultat 1").iterdir()}
    assert {".json", ".csv", ".gpkg", ".kml", ".xlsx", ".html"} <= endings
    assert (folder / "año 1.equipatrol").is_file()
