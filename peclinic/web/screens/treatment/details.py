"""The Treatment screen's band figures, and its tabs."""

from collections.abc import Sequence

import streamlit as st

from peclinic import text
from peclinic.analysis.band_cards import describe_band
from peclinic.analysis.bands import Position
from peclinic.analysis.studies import VisitRecord
from peclinic.charts import scalp
from peclinic.charts.bands import TITLES, control_counts, shown_of
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.registry import caveat_of
from peclinic.findings.band_findings import BandFinding
from peclinic.findings.pe_change import change_between, describe_change
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording import pe_tables, state_tables, visit_tables
from peclinic.web.components import faults, figures, mark_editor, recording_choice, widgets
from peclinic.web.screens.treatment import electrode
from peclinic.web.screens.treatment.background import background_tab
from peclinic.web.session import cache, identity, messages, viewing

_TABS = (
    "Visits",
    "Seizures and discharges",
    "Background",
    "Sleep and activation",
    "PE by electrode",
    "Scalp maps",
    "Set aside",
)


def against_the_band(review: TreatmentReview, patient_id: str) -> list[BandFinding]:
    """Show the findings of one eye state, and give them."""
    if not review.by_eyes:
        return []
    eyes = next(iter(review.by_eyes))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.header("Peak-to-peak PE", width="content")
        widgets.plain(pe_tables.beside_the_band(review), "small")
        if len(review.by_eyes) > 1:
            options = {f"Eyes {each}": each for each in review.by_eyes}
            eyes = options[
                st.radio("Eye state", options, horizontal=True, label_visibility="collapsed")
            ]
    findings, memory = review.by_eyes[eyes], f"electrode-{patient_id}"
    if any(finding.judged for finding in findings):
        electrode.clickable(cache.band_figure(review, eyes, "peak_to_peak"), "swing", memory)
    else:
        widgets.plain(f"Cannot tell. {findings[-1].obstacle}")
    # Between the two figures, so that it is in view after a click on either.
    between = st.container(gap="xsmall")
    between.caption(
        "How far PE swings within 150 s. Discharges that come and go raise it. "
        "Shaded: where 95% of healthy people fall."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("PE level", width="content")
        st.caption("The median PE. Continuous discharges lower it, and so do sleep and slowing.")
    electrode.clickable(cache.band_figure(review, eyes, "level"), "level", memory)
    with between:
        electrode.electrode_view(review, findings, memory)
    return findings


def tabs(review: TreatmentReview, findings: Sequence[BandFinding]) -> None:
    """Only the open one is made."""
    if not review.recorded:
        widgets.table(visit_tables.summary_table(review), "visits")
        return
    visits, events, background, states, electrodes, maps, aside = st.tabs(
        _TABS, key="details", on_change="rerun"
    )
    if visits.open:
        with visits:
            widgets.table(visit_tables.summary_table(review), "visits")
            widgets.table(pe_tables.visits_table(review), "PE at each visit")
    if events.open:
        with events:
            _events(review)
    if background.open:
        with background:
            background_tab(review)
    if states.open:
        with states:
            widgets.table(state_tables.states_table(review), "sleep and activation")
            st.caption(state_tables.ABOUT_STATES)
    if electrodes.open:
        with electrodes:
            _electrodes(findings)
    if maps.open:
        with maps:
            st.caption(scalp.KEY if findings else "No visit has enough usable signal.")
            with st.container(horizontal=True):
                figures.show(scalp.scalp_maps(findings, each, 3) for each in TITLES if findings)
    if aside.open:
        with aside:
            widgets.table(visit_tables.set_aside_table(review), "time set aside")
            st.caption("Leave out more here. To take a stretch back in, go to the EEG screen.")
            if visits_with_eeg := [each.visit for each in review.visits if each.recordings]:
                _exclusions(visits_with_eeg)
    widgets.plain(f"{review.profile.describe()}. Band: {describe_band(review.band)}.", "muted")


def _events(review: TreatmentReview) -> None:
    st.header("Seizures in the EEG")
    widgets.table(visit_tables.seizures_table(review), "seizures")
    st.caption(caveat_of(EventKind.SEIZURE))
    st.header("Spike-wave bursts")
    widgets.table(visit_tables.bursts_table(review), "bursts")
    st.caption(caveat_of(EventKind.BURST))
    st.header("Spikes and sharp waves")
    widgets.table(visit_tables.spikes_table(review), "spikes")
    st.caption(caveat_of(EventKind.SPIKE))


def _choose(label: str, findings: Sequence[BandFinding], index: int) -> BandFinding:
    by_label = {finding.visit.label: finding for finding in findings}
    return by_label[st.selectbox(label, by_label, index % len(findings), width=260)]


def _electrodes(findings: Sequence[BandFinding]) -> None:
    if not findings:
        st.caption("No visit has enough usable signal.")
        return
    widgets.table(pe_tables.channel_table(_choose("Visit", findings, -1)), "values")
    if judged := [finding for finding in findings if finding.judged]:
        worst, counts = st.columns(2, gap="large")
        with worst:
            _worst_blocks(judged)
        with counts:
            _beside_controls(judged)
    if len(judged) > 1:
        _change(judged)


def _worst_blocks(judged: Sequence[BandFinding]) -> None:
    st.header("Worst block")
    st.caption("The median hides a rare discharge. This is the block furthest above the controls.")
    with st.container(gap="xxsmall"):
        for finding in judged:
            if worst := finding.worst_block:
                block, time_of = worst.block, worst.study.recording.time_of
                high = finding.band.limits[worst.channel].peak_to_peak.high
                with st.container(horizontal=True, vertical_alignment="center"):
                    if st.button("Show EEG", key=f"worst-{finding.visit.id}"):
                        viewing.open_trace(worst.study, block.lowest_s)
                    widgets.plain(
                        f"{finding.visit.label}: {text.entropy(block.peak_to_peak)} at "
                        f"{worst.channel} (the band ends at {text.entropy(high)}), from "
                        ""
                        f"{time_of(block.start_s)} to {time_of(block.end_s)}"
                    )


def _beside_controls(judged: Sequence[BandFinding]) -> None:
    """Only visits with the latest visit's number of channels are comparable in one figure."""
    st.header("Beside the controls")
    st.caption("Channels move together, so a few healthy people have many above the band.")
    channels = [found.channel for found in judged[-1].judged]
    alike = shown_of([finding for finding in judged if len(finding.judged) == len(channels)])
    counts = {finding.visit.label: finding.count(Position.ABOVE) for finding in alike}
    figures.show([control_counts(judged[-1].band, channels, counts)])


def _change(judged: list[BandFinding]) -> None:
    st.header("Change between two visits")
    with st.container(horizontal=True):
        earlier = _choose("From", judged[:-1], 0)
        later = _choose("To", judged[judged.index(earlier) + 1 :], -1)
    change = change_between(earlier, later)
    widgets.plain(describe_change(change))
    if change:
        with st.expander(f"Change at each {later.noun}"):
            widgets.table(pe_tables.change_table(change), "change")


def _exclusions(visits: list[VisitRecord]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _, study = recording_choice.choose_study(visits)
        options = study.recording.excludable
        saved = [name for name in options if name in study.excluded_electrodes]
        # The key follows what is saved, so that another doctor's change is shown, not undone.
        key = f"excluded-{study.id}-{saved}"
        st.multiselect(
            "Excluded electrodes", options, saved, key=key, placeholder="None", select_all=False,
            disabled=not identity.may_change(),
            on_change=lambda: messages.attempt(faults.exclude, study, st.session_state[key]),
        )  # fmt: skip
        if widgets.change_button("Exclude a stretch", icon=":material/add:"):
            mark_editor.edit_mark(study, mark_editor.NEW_EXCLUSION)
    mark_editor.mark_list(study, exclusions_only=True)
