"""The table of patients, with what waits for each."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from peclinic import text
from peclinic.classifiers.detections import EventKind
from peclinic.clinic.intake.cohort import Cohort, current_status, export_cohort, outcomes
from peclinic.clinic.intake.statuses import review_label
from peclinic.clinic.intake.worklist import Item, Task, worklist
from peclinic.clinic.records.patients import matcher
from peclinic.text import fold
from peclinic.treatment.conclusion import Judgement, Reading
from peclinic.web.components import component, widgets
from peclinic.web.session import identity, navigation

_PAGE = 50
_ANSWERS = (*(each.value for each in reversed(Judgement)), "")


def _urgency(item: Item) -> tuple[int, int]:
    first = min(map(list(Task).index, item.tasks), default=len(Task))
    return first, -(item.last_visit or date.min).toordinal()


_ORDERS: dict[str, Callable[[Item], Any]] = {
    "Patient": lambda item: fold(item.patient.name),
    "Born": lambda item: item.patient.birth_date or date.max,
    "No.": lambda item: item.patient.record_number.zfill(40),
    "Last visit": lambda item: item.last_visit or date.min,
    "Latest answer": lambda item: _ANSWERS.index(item.status.answer if item.status else ""),
    "Doctor": lambda item: (not item.doctor, fold(item.doctor)),
    "Waiting": _urgency,
}


@dataclass(frozen=True)
class _Cell:
    """`action` is a screen or a kind of candidate, a patient's id, and a recording's."""

    words: str
    style: str = ""
    hint: str = ""
    action: tuple[str, str, str] | None = None


def _next_step(item: Item) -> _Cell:
    def step(words: str, where: str, recording_id: str = "") -> _Cell:
        return _Cell(words, "action", action=(where, item.patient.id, recording_id))

    if Task.FAILED in item.tasks or not (item.last_visit or Task.DRAFT in item.tasks):
        return step("Open", "patients")
    # Candidates that are out of date may be in a recording that is no longer this patient's.
    candidates = item.status.candidates if item.status and item.is_current else {}
    for kind, waiting in candidates.items():
        return step(review_label(kind, waiting), kind, waiting[0])
    if Task.DRAFT in item.tasks:
        return step("Finish the report", "report")
    if Task.OUTDATED in item.tasks and Task.WORSENED not in item.tasks and item.is_current:
        return step("Update the report", "report")
    return step("See the answer", "treatment")


def _answer(item: Item) -> _Cell:
    if not (status := current_status(item)):
        return _Cell("updating…", "muted")
    is_calm = status.reading != Reading.ABNORMAL and (
        status.concluded or not status.needs_attention
    )
    style = "good" if status.answer == Judgement.IMPROVED and is_calm else ""
    words, hint = status.answer, status.sentence
    if status.concluded:
        words, hint = f"{words} (signed)", f"From {status.concluded}. Computed: {status.computed}."
    elif status.candidates:
        words += " (provisional)"
    if status.reading and status.reading != Reading.NORMAL:
        words += f", EEG {status.reading}"
    return _Cell(words or text.NO_VALUE, "attention" if status.is_worse else style, hint)


def _cells(item: Item) -> list[_Cell]:
    patient = item.patient
    name = patient.name + (" (simulated)" if patient.simulated else "")
    waiting = ", ".join(task.value.lower() for task in item.tasks if task is not Task.WORSENED)
    is_reported = item.is_current and item.status and item.status.is_reported
    return [
        _Cell(name, "name", action=("patients", patient.id, "")),
        _Cell(text.day(patient.birth_date) if patient.birth_date else "", "muted"),
        _Cell(patient.record_number, "muted"),
        _Cell(text.day(item.last_visit) if item.last_visit else text.NO_VALUE),
        _answer(item),
        _Cell(item.doctor),
        _Cell(waiting or ("signed" if is_reported else ""), "" if waiting else "muted"),
        _next_step(item),
    ]


def _filtered(items: list[Item]) -> list[Item]:
    """The counts on the buttons are of what the search and the other choices leave."""
    with st.container(horizontal=True, vertical_alignment="center"):
        query = st.text_input(
            "Search", placeholder="Name, record number or birth date", live=True, width=270,
            autocomplete="off", label_visibility="collapsed", key="worklist-search",
        )  # fmt: skip
        is_mine = st.toggle("My patients", key="worklist-mine", persist_state="session")
        matches, me = matcher(query), identity.clinic().user_id
        items = [each for each in items if not query.strip() or matches(each.patient)]
        items = [each for each in items if not is_mine or each.patient.doctor_id == me]
        counts = Counter(task for item in items for task in item.tasks)
        wanted = st.session_state.get("worklist-task")
        for task in (each for each in Task if counts[each] or each is wanted):
            st.button(
                f"{task.value} ({counts[task]:,})", key=f"task-{task.name}",
                type="primary" if task is wanted else "secondary",
                on_click=st.session_state.update,
                args=({"worklist-task": None if task is wanted else task},),
            )  # fmt: skip
    return [each for each in items if wanted is None or wanted in each.tasks]


def _choose_cohort(items: list[Item]) -> Cohort:
    def choose(label: str, options: Iterable[str], width: int) -> str | None:
        key = f"worklist-{label}"
        # What is chosen stays on offer, and so in force, when its last patient goes.
        every = filter(None, [*options, st.session_state.get(key)])
        return st.selectbox(
            label, list(dict.fromkeys(every)), None, key=key, placeholder=label, width=width,
            label_visibility="collapsed", persist_state="session",
        )  # fmt: skip

    def age(label: str) -> int | None:
        return st.number_input(
            label, 0, 120, None, key=f"worklist-{label}", placeholder=label, width=110,
            label_visibility="collapsed", persist_state="session",
        )  # fmt: skip

    medicines = {name for each in items if each.status for name in each.status.medicines}
    return Cohort(
        choose("Medicine", sorted(medicines, key=fold), 200),
        choose("Diagnosis", sorted({each.patient.diagnosis for each in items}, key=fold), 280),
        age("Age from"),
        age("Age to"),
        choose("Answer", _ANSWERS, 180),
    )


def _sort() -> None:
    if (title := st.session_state["worklist-table"].get("sort")) in _ORDERS:
        before = st.session_state["worklist-order"]
        st.session_state["worklist-order"] = title, before == (title, False)


def patient_table() -> None:
    title, is_reversed = st.session_state.setdefault("worklist-order", ("Waiting", False))
    clinic = identity.clinic()
    everyone, searching = worklist(clinic), st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        cohort = _choose_cohort(everyone)
        with searching:
            items = _filtered(list(filter(cohort.has, everyone)))
        items.sort(key=_ORDERS[title], reverse=is_reversed)
        st.download_button(
            "Export as CSV", partial(export_cohort, clinic, items), "worklist.csv", "text/csv",
            on_click="ignore", icon=":material/download:", type="tertiary", disabled=not items,
        )  # fmt: skip
    widgets.plain(outcomes(items) if items else "", "muted")
    table = st.container()
    first = widgets.choose_page(len(items), _PAGE)
    data = {
        "name": "worklist",
        "columns": [{"title": t, "is_sortable": t in _ORDERS} for t in (*_ORDERS, "Next")],
        "sorted_by": title,
        "is_reversed": is_reversed,
        "rows": [list(map(asdict, _cells(item))) for item in items[first : first + _PAGE]],
    }
    with table:
        sent = component("action_table")(
            key="worklist-table", data=data, on_sort_change=_sort, on_action_change=lambda: None
        )
        if not items:
            st.caption("No patient matches.")
    if sent.action:
        where, patient_id, recording_id = sent.action
        if where in navigation.TITLES:
            navigation.go(where, patient_id)
        navigation.review(EventKind(where), recording_id, patient_id)
