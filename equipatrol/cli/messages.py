"""Faults and import notes, worded for the command line."""

from geodata import InputError
from geodata.territory import Note


def fault_text(fault: InputError) -> str:
    return str(fault)


def note_text(note: Note) -> str:
    return f"{'Warning: ' if note.level == 'warning' else ''}{note.text}"
