"""Messages that wait for the next run of the screen."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from peclinic.errors import InputError
from peclinic.web.session.identity import clinic

Tone = Literal["info", "warning", "error"]


def say(message: str, tone: Tone = "info") -> None:
    """Show a message at the top of the next run."""
    st.session_state.setdefault("messages", []).append((message, tone))


def attempt(change: Callable[..., object], *arguments: object) -> None:
    """Make a change from a callback, which has no place on the screen for an error."""
    try:
        change(clinic(), *arguments)
    except InputError as error:
        say(str(error), "error")


def take_waiting() -> list[tuple[str, Tone]]:
    return list(st.session_state.pop("messages", []))
