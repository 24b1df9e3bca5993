"""Faults and import notes, worded for the command line."""

import shlex

from geodata import InputError
from geodata.choices import Choice, Hint, with_hints
from geodata.territory import Note

# Any other choice has the option of its own name. `solve` shows those that name the command too.
_OPTIONS = {
    Choice.BLANK_RISK_IS_ZERO: "equipatrol prepare --blank-risk-is-zero",
    Choice.CURRENT_OVERLAP: "--current-overlap smallest",
    Choice.DATE_ORDER: "--day-first or --month-first",
    Choice.DECIMAL: "--decimal point or --decimal comma",
    Choice.EVEN_SHARE: "equipatrol prepare --even-share",
    Choice.MADRID_FOLDER: "--from FOLDER",
    Choice.SHIFT: "--shift night=22:00-08:00",
    Choice.XY: "--x and --y",
}


def fault_text(fault: InputError) -> str:
    return with_hints(str(fault), fault.hints, option_for)


def note_text(note: Note) -> str:
    text = with_hints(note.text, note.hints, option_for)
    return f"Warning: {text}" if note.level == "warning" else text


def option_for(hint: Hint) -> str:
    option = _OPTIONS.get(hint.choice, f"--{hint.choice.replace('_', '-')}")
    return f"{option} {shlex.quote(hint.value)}" if hint.value else option
