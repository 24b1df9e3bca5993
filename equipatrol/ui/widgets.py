"""Widgets whose values live in the study, and actions that report the analyst's slips."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from equipatrol.ui import state
from equipatrol.ui.text import plain
from geodata import InputError

Value = TypeVar("Value")


def bound(name: str, value: Value, save: Callable[[Value], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value`, and call `save` when the analyst changes it.

    The study is the only memory, so a choice survives a change of page, a reload and a restart.
    """
    key = study_key(name)
    # Even when it is unchanged: a widget that the browser draws anew would show its default.
    st.session_state[key] = value
    return {"key": key, "on_change": action(lambda: save(st.session_state[key]))}


def study_key(name: str) -> str:
    """A widget key that starts afresh in another study."""
    return f"{name}_{state.session().path.stem}"


def action(do: Callable[..., object], *arguments: object) -> Callable[[], None]:
    """A widget's callback. A refusal is kept for `show_refusal`."""

    def callback() -> None:
        try:
            do(*arguments)
        except InputError as fault:
            st.session_state.refusal = str(fault)

    return callback


def show_refusal() -> None:
    if refusal := st.session_state.pop("refusal", None):
        st.error(plain(refusal), icon=":material/error:")


@contextmanager
def faults_shown() -> Iterator[None]:
    """Skip the rest of the block, with the reason in its place, when the input is at fault."""
    try:
        yield
    except InputError as fault:
        st.error(plain(fault), icon=":material/error:")
