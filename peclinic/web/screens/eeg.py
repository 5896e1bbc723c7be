"""What stands around the EEG canvas: annotations, pinned pages, export and channel names."""

import streamlit as st

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.clinic.intake.jobs import analyse_again
from peclinic.clinic.records import marks
from peclinic.clinic.records.channel_maps import channel_map, save_channel_map
from peclinic.clinic.records.entries import Pin
from peclinic.clinic.records.own_montages import (
    LONGEST_NAME,
    delete_montage,
    list_montages,
    save_montage,
)
from peclinic.clinic.records.pins import add_pin, delete_pin
from peclinic.clinic.records.recordings import find_recording, set_unit
from peclinic.eeg.electrodes import EARS, LONGITUDINAL_NAMES, STANDARD
from peclinic.eeg.formats.edf_export import export_stretch
from peclinic.eeg.labels import UNUSED
from peclinic.web.components import downloads, widgets
from peclinic.web.session import identity, messages, viewing

_AS_LABELLED = "As labelled"
_NAMES = (_AS_LABELLED, *STANDARD, *EARS[:2], *LONGITUDINAL_NAMES, "ECG", UNUSED)
_MOST_LISTED = 2000


def go_to_annotation(study: Study) -> None:
    notes, key = study.notes[:_MOST_LISTED], f"annotation-{study.id}"
    options = {
        f"{study.recording.time_of(note.onset_s)}  {note.text}": note.onset_s for note in notes
    }

    def go() -> None:
        if (chosen := st.session_state[key]) in options:
            viewing.point_at(study, options[chosen])
        st.session_state[key] = None

    placeholder = (
        text.counted(len(study.notes), "annotation") if notes else "None in this recording"
    )
    st.selectbox("Go to", options, None, key=key, on_change=go, placeholder=placeholder)


@st.dialog("Pin this page to the PDF")
def pin_page(study: Study) -> None:
    view = viewing.of(study).view
    widgets.plain(
        f"{view.page_s:g} s from {study.recording.time_of(view.start_s)}, {view.describe()}."
    )
    with st.form("pin-form", border=False):
        caption = st.text_input("Caption", max_chars=marks.LONGEST_TEXT)
        if st.form_submit_button("Pin", type="primary"):
            with widgets.showing_errors():
                add_pin(identity.clinic(), study.id, view, caption)
                st.rerun()


def pin_list(study: Study, pins: list[Pin]) -> None:
    for pin in pins:
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Show", key=f"show-{pin.id}"):
                viewing.show_view(study, pin.view)
                st.rerun()
            widgets.change_button(
                "Unpin",
                key=f"unpin-{pin.id}",
                on_click=messages.attempt,
                args=(delete_pin, pin.id),
            )
            widgets.plain(f"{study.recording.time_of(pin.view.start_s)}  {pin.caption}")
    if not pins:
        st.caption("No page of this recording is pinned to the PDF.")


@st.dialog("Export a stretch as EDF+")
def export_dialog(study: Study) -> None:
    view = viewing.of(study).view
    with st.container(horizontal=True):
        start = st.text_input("From", study.recording.time_of(view.start_s))
        end = st.text_input("To", study.recording.time_of(view.start_s + view.page_s))
    st.caption(
        "De-identified: the EEG and ECG as recorded, unfiltered, with the kinds of your marks. "
        "Names, numbers, dates, clock time, annotations and other text are left out."
    )
    with widgets.showing_errors():
        start_s, end_s = map(study.recording.parse_time, (start, end))
        edf = export_stretch(study.recording, start_s, end_s, study.marks)
        downloads.download("Download EDF+", "eeg-excerpt.edf", lambda: edf, type="primary")


def channel_table(study: Study) -> None:
    rows = [
        (c.label, c.name, c.kind.value, c.reference, f"{c.sampling_rate_hz:g}", c.unit)
        for c in study.recording.channels
    ]
    filed = find_recording(identity.clinic(), study.id)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if widgets.change_button("Name the channels", icon=":material/edit:"):
            _name_channels(study, filed.recorder)
        key = f"unit-{study.id}-{filed.unit}"
        unit = widgets.choose_unit(filed.unit, key) if identity.may_change() else filed.unit
    if unit != filed.unit:
        with widgets.showing_errors():
            set_unit(identity.clinic(), study.id, unit)
            analyse_again(identity.clinic(), [study])
            st.rerun()
    widgets.table(
        Table(("Label in the file", "Read as", "Kind", "Reference", "Rate (Hz)", "Unit"), rows),
        "channels",
    )


@st.dialog("Name the channels", width="large")
def _name_channels(study: Study, recorder: str) -> None:
    saved = channel_map(identity.clinic(), recorder)
    st.caption(
        "The names apply to every recording, of any patient, with the same equipment, channel "
        "labels and rates. Electrodes named here are taken to share one reference."
    )
    chosen = {}
    with st.form("channel-form", border=False):
        with st.container(horizontal=True):
            for number, label in enumerate(
                dict.fromkeys(c.label for c in study.recording.channels), 1
            ):
                with st.container(width=190, gap=None):
                    widgets.plain(label or "(no label)", "muted")
                    index = _NAMES.index(saved.get(label, _AS_LABELLED))
                    chosen[label] = st.selectbox(
                        f"Channel {number}", _NAMES, index, label_visibility="collapsed"
                    )
        if st.form_submit_button("Save", type="primary"):
            with widgets.showing_errors():
                named = {label: name for label, name in chosen.items() if name != _AS_LABELLED}
                save_channel_map(identity.clinic(), recorder, named)
                st.rerun()


def choose_other(visits: list[VisitRecord], study: Study) -> Study | None:
    others = [(v, each) for v in reversed(visits) for each in v.studies if each is not study]
    options = {f"{n}. {v.label} · {each.name}": each for n, (v, each) in enumerate(others, 1)}
    chosen = st.selectbox(
        "Side by side with", options, None, placeholder="None", disabled=not options,
        key=f"beside-{study.id}",
    )  # fmt: skip
    return options.get(chosen or "")


def own_montages() -> None:
    saved = list_montages(identity.clinic())
    for number, (name, pairs) in enumerate(saved.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "Delete", key=f"delete-montage-{number}-{hash(name)}",
                on_click=messages.attempt, args=(delete_montage, name),
            )  # fmt: skip
            widgets.plain(f"{name}: {pairs}")
    with st.form("montage-form", border=False):
        name = st.text_input("Name of the montage", max_chars=LONGEST_NAME, width=300)
        typed = st.text_input("Derivations", placeholder="Fp1-F7-T3-T5, Fp2-F8-T4-T6, T3-T4")
        if st.form_submit_button("Save montage"):
            with widgets.showing_errors():
                save_montage(identity.clinic(), name, typed)
                st.rerun()
    st.caption("Your montages are in the list above the trace, for every patient.")
