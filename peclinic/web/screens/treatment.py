"""The parts of the Treatment screen that ask something."""

from collections.abc import Sequence

import streamlit as st

from peclinic import text
from peclinic.analysis.studies import VisitRecord
from peclinic.clinic.records.recordings import exclude_electrodes
from peclinic.treatment import pe_tables
from peclinic.treatment.course import Course
from peclinic.treatment.findings import VisitFinding
from peclinic.web.components import mark_editor, recording_choice, widgets
from peclinic.web.session import cache, messages, viewing


def _choose(label: str, findings: Sequence[VisitFinding], index: int) -> VisitFinding:
    by_label = {finding.visit.label: finding for finding in findings}
    return by_label[st.selectbox(label, by_label, index % len(findings), width=260)]


def worst_blocks(course: Course) -> None:
    with st.container(gap="xxsmall"):
        for finding in course.judged:
            if worst := finding.worst_block:
                block = worst.block
                high = course.band.limits[worst.channel].peak_to_peak.high
                with st.container(horizontal=True, vertical_alignment="center"):
                    if st.button("Show EEG", key=f"worst-{finding.visit.id}"):
                        viewing.open_trace(worst.study, block.lowest_s)
                    widgets.plain(
                        f"{finding.visit.label}: {text.entropy(block.peak_to_peak)} at "
                        f"{worst.channel} (the band ends at {text.entropy(high)}), from "
                        f"{text.elapsed(block.start_s)} to {text.elapsed(block.end_s)}"
                    )


def change(course: Course) -> None:
    with st.container(horizontal=True):
        earlier = _choose("From", course.judged[:-1], 0)
        later = _choose("To", course.judged[course.judged.index(earlier) + 1 :], -1)
    found, words = cache.change(earlier, later)
    widgets.notice(words)
    if found:
        with st.expander(f"Change at each {later.noun}"):
            widgets.table(pe_tables.change_table(found), "change")


def values(course: Course) -> None:
    finding = _choose("Visit", [finding for finding in course.findings if finding.levelled], -1)
    widgets.table(pe_tables.channel_table(finding), "values")


def exclusions(visits: list[VisitRecord]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _, study = recording_choice.choose_study(visits)
        options = study.recording.excludable
        saved = [name for name in options if name in study.excluded_electrodes]
        # The key follows what is saved, so that another doctor's change is shown, not undone.
        key = f"excluded-{study.id}-{saved}"
        st.multiselect(
            "Excluded electrodes", options, saved, key=key, placeholder="None", select_all=False,
            on_change=lambda: messages.attempt(
                exclude_electrodes, study.id, st.session_state[key], study.excluded_electrodes
            ),
        )  # fmt: skip
        if st.button("Exclude a stretch", icon=":material/add:"):
            mark_editor.edit_mark(study, mark_editor.NEW_EXCLUSION)
    mark_editor.mark_list(study, exclusions_only=True)
