"""Shared widgets.

Streamlit reads its labels and messages as Markdown, where a name could become a link or an image.
So text from users and files is shown only through these functions, which escape it.
"""

import base64
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Literal

import streamlit as st

from peclinic.analysis.result_table import Table
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.records.entries import Patient
from peclinic.eeg.channels import UNITS
from peclinic.errors import InputError
from peclinic.threads import Progress
from peclinic.web.components import downloads
from peclinic.web.session import identity
from peclinic.web.session.messages import Tone, take_waiting

_MOST_ROWS_SHOWN = 500


def plain(
    words: str, style: Literal["", "small", "fine", "muted", "strong", "heading"] = ""
) -> None:
    st.html(f'<div class="pe-text pe-{style}">{escape(words)}</div>')


def notice(words: str, tone: Tone = "info") -> None:
    role = "status" if tone == "info" else "alert"
    st.html(f'<div class="pe-notice pe-{tone}" role="{role}">{escape(words)}</div>')


def headline(words: str, *, attention: bool) -> None:
    tone = "warning" if attention else "info"
    st.html(f'<div class="pe-notice pe-headline pe-{tone}">{escape(words)}</div>')


def change_button(label: str, *, role: Role = Role.CLINICIAN, **options: Any) -> bool:
    """A button that changes what is stored. Those who may not do that do not see it."""
    return identity.may_change(role) and st.button(label, **options)


def picture(
    image: bytes, description: str, style: Literal["logo", "page"], kind: str = "png"
) -> None:
    """It travels with the screen, so that it has no address of its own."""
    source = f"data:image/{kind};base64,{base64.b64encode(image).decode()}"
    st.html(f'<img class="pe-{style}" src="{source}" alt="{escape(description)}">')


def cautions(lines: Sequence[str], standing: Collection[str] = ()) -> None:
    """Each is shown once. Those among the `standing` ones are shown quietly."""
    once = dict.fromkeys(lines)
    if items := "".join(f"<li>{escape(line)}</li>" for line in once if line not in standing):
        st.html(f'<div class="pe-notice pe-warning pe-cautions"><ul>{items}</ul></div>')
    if quiet := " ".join(line for line in once if line in standing):
        plain(quiet, "fine")


@contextmanager
def showing_errors(opening: str = "") -> Iterator[None]:
    """Show the cause of bad input in place, and go on with the rest of the screen."""
    try:
        yield
    except InputError as error:
        notice(f"{opening}{error}", "error")


@contextmanager
def progress(words: str) -> Iterator[Progress]:
    """A bar that appears with the first report, so that a kept result shows none."""
    place = st.empty()
    try:
        yield lambda done: place.progress(done, words)
    finally:
        place.empty()


def patient_banner(patient: Patient | None) -> None:
    parts = ["<span>No patient selected</span>"]
    if patient:
        parts = [f'<bdi class="pe-name">{escape(patient.name)}</bdi>']
        parts += [f"<bdi>{escape(detail)}</bdi>" for detail in patient.details]
        if patient.simulated:
            parts.append('<span class="pe-simulated">Simulated data, not a patient</span>')
    st.html(f'<div class="pe-banner">{"".join(parts)}</div>')


def table(content: Table, name: str, whole: Callable[[], Table] | None = None) -> None:
    """Show a table with its CSV button.

    `name` is ours, not a user's: it names the table and its CSV file, which can be `whole`.
    """
    head = "".join(f'<th scope="col">{escape(column)}</th>' for column in content.columns)
    rows = content.shown()
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows[:_MOST_ROWS_SHOWN])
    with st.container(gap="xxsmall"):
        st.html(
            f'<div class="pe-table" tabindex="0"><table aria-label="{escape(name)}">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )
        if len(rows) > _MOST_ROWS_SHOWN:
            st.caption(f"The first {_MOST_ROWS_SHOWN} of {len(rows):,} rows. The CSV has them all.")
        key = f"csv-{name}".replace(" ", "-")
        csv_download(
            "CSV", name, lambda: (whole() if whole else content).as_csv(), key=key, type="tertiary"
        )


def csv_download(label: str, name: str, make: Callable[[], str], **options: Any) -> None:
    """Made on the click, with the byte-order mark that spreadsheets need to read UTF-8."""
    file_name = f"{name.replace(' ', '-')}.csv"
    downloads.download(
        label, file_name, lambda: make().encode("utf-8-sig"), mime="text/csv", **options
    )


def _cell(words: str) -> str:
    style = ' class="pe-outside"' if words in ("above", "below") else ""
    return f"<td{style}>{escape(words)}</td>"


def choose_several(
    label: str, options: Sequence[str], default: Sequence[str], memory: str
) -> list[str]:
    """Choices, in the options' order, that are still there after a look at another screen."""
    offered, chosen = st.session_state.get(memory, ((), []))
    # What was chosen stays so when the options change, and a new one follows the default.
    kept = [o for o in options if o in (chosen if o in offered else default)]
    field = f"field-{memory}-{hash(tuple(options))}"
    if field not in st.session_state:
        st.session_state[field] = kept
    chosen = st.multiselect(label, options, key=field, placeholder="None", disabled=not options)
    st.session_state[memory] = (tuple(options), chosen)
    return [option for option in options if option in chosen]


def choose_unit(stated: str, key: str) -> str:
    """Ask for the unit of a recording's EEG. It is empty for the one that the file gives."""
    units = ["", *UNITS]
    return st.selectbox(
        "Unit of the EEG", units, units.index(stated), lambda unit: unit or "As the file says",
        key=key, width=200,
    )  # fmt: skip


def choose_page(count: int, size: int, label: str = "Page", memory: str = "") -> int:
    """Give the first of the items to show. There is a choice only among several pages.

    Under a `memory`, the page is still there after a look at another screen.
    """
    pages = {f"{at + 1}–{min(at + size, count)} of {count}": at for at in range(0, count, size)}
    if len(pages) < 2:
        return 0
    if not memory:
        return pages[st.selectbox(label, pages, label_visibility="collapsed", width=170)]
    key = f"page-{memory}-{count}"
    return pages[
        st.selectbox(
            label, pages, key=key, label_visibility="collapsed", width=170, persist_state="session"
        )
    ]


def show_messages() -> None:
    # Always one container, so that what follows keeps its place and its state.
    with st.container():
        for message, tone in take_waiting():
            notice(message, tone)


def show_failure(error: Exception) -> bool:
    unexpected = (
        "Something went wrong, and this screen could not be finished. Reload the page; if it "
        "happens again, tell whoever looks after PE Clinic."
    )
    notice(str(error) if isinstance(error, InputError) else unexpected, "error")
    return True
