"""The Background tab: each feature with its spectrum or map, a page of EEG, and the last word."""

import streamlit as st

from peclinic import text
from peclinic.charts.background import background_figures
from peclinic.charts.eeg_page import eeg_svg
from peclinic.classifiers.spikes.focus import REGIONS
from peclinic.eeg.display_pages import read_page
from peclinic.eeg.marks import Mark
from peclinic.errors import InputError
from peclinic.findings.background import Feature
from peclinic.findings.background_marks import MARKS
from peclinic.findings.background_pages import typical_page
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording import state_tables
from peclinic.treatment.wording.background import feature_in_words
from peclinic.web.components import decisions, figures, widgets
from peclinic.web.session import identity, viewing

_AS_PROPOSED, _ABSENT = "As the software reads it", "Not present"
# What a doctor can say of each feature. It becomes the text of their mark.
_READINGS = {
    Feature.RHYTHM: [f"{half / 2:g} Hz" for half in range(6, 27)],
    Feature.ASYMMETRY: ["Smaller on the left", "Smaller on the right"],
    Feature.DIFFUSE: ["Present"],
    Feature.FOCAL: [f"{s} {region}" for s in ("Left", "Right", "Bilateral") for region in REGIONS],
    Feature.FAST: ["Present"],
}


def _save(visit: VisitReview, feature: Feature, reading: str) -> None:
    """It replaces what was said of this feature in any recording of the visit."""
    (present, absent), studies = MARKS[feature], [each.study for each in visit.recordings]
    shown, start_s, length_s = studies[0], 0.0, 1.0
    if visit.measured:
        shown, view = typical_page(visit.measured, feature)
        start_s, length_s = view.start_s, min(view.page_s, shown.recording.end_s - view.start_s)
    words = "" if reading in ("Present", _ABSENT) else reading.lower().replace("hz", "Hz")
    mark = Mark(absent if reading == _ABSENT else present, start_s, length_s, words)
    for study in studies:
        old = [each for each in study.marks if each.kind in MARKS[feature]]
        new = [mark] if study is shown and reading != _AS_PROPOSED else []
        if old or new:
            decisions.change(study, new, old)


def _choose(visit: VisitReview, feature: Feature, key: str) -> None:
    """The tab is far below the place of other messages, so a refusal is shown beside the choice."""
    try:
        _save(visit, feature, st.session_state[key])
    except InputError as error:
        st.session_state.reading_refused = str(error)


def _last_word(visit: VisitReview, feature: Feature) -> None:
    marks = [m for study in visit.visit.studies for m in study.marks if m.kind in MARKS[feature]]
    options = [_AS_PROPOSED, _ABSENT, *_READINGS[feature]]
    said = feature_in_words(visit.background, feature)
    if marks and not any(mark.kind is MARKS[feature][0] for mark in marks):
        said = _ABSENT
    elif marks:
        said = said.replace(".0 Hz", " Hz").capitalize().replace("hz", "Hz")
        options = list(dict.fromkeys([*options, said]))
    # The key follows what is saved, so that another doctor's change is shown, not undone.
    key = f"reading-{visit.visit.id}-{feature.name}-{[mark.id for mark in marks]}-{said}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Your reading", options, options.index(said) if marks else 0, key=key, width=260,
            disabled=not identity.may_change(),
            on_change=lambda: _choose(visit, feature, key),
        )  # fmt: skip
        proposed = feature_in_words(visit.proposed_background, feature)
        authors = text.listed(dict.fromkeys(mark.author for mark in marks))
        by = f" Read by {authors}." if marks else ""
        widgets.plain(f"The software: {proposed}.{by}")
    if refusal := st.session_state.pop("reading_refused", ""):
        widgets.notice(refusal, "error")


def background_tab(review: TreatmentReview) -> None:
    widgets.table(state_tables.background_table(review), "background")
    visits = {each.visit.label: each for each in review.recorded if each.recordings}
    if not visits:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        visit = visits[st.selectbox("EEG of", visits, len(visits) - 1, width=200)]
        feature = st.segmented_control(
            "Feature", list(Feature), format_func=str.capitalize, required=True,
            default=next(iter(visit.proposed_background.findings), Feature.RHYTHM),
            key=f"feature-{visit.visit.id}", label_visibility="collapsed",
        )  # fmt: skip
    _last_word(visit, feature)
    if visit.measured is None:
        widgets.plain("Under a minute of this EEG is usable, so nothing was measured.", "muted")
        return
    first, (study, view) = next(iter(visits.values())), typical_page(visit.measured, feature)
    drawn, trace = st.columns([3, 7])
    with drawn:
        figures.show(background_figures(feature, visit, first))
        st.caption(state_tables.ABOUT_BACKGROUND)
    with trace, st.container(gap="xxsmall"), widgets.showing_errors():
        page = read_page(study.recording, view, view.start_s, view.start_s + view.page_s)
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.plain(f"A typical page. {page.montage_title}; left blue, right red.", "muted")
            if st.button("Open in EEG", type="tertiary"):
                viewing.open_trace(study, view.start_s + view.page_s / 2)
        svg = eeg_svg(page, view, study.recording.wall_clock)
        widgets.picture(svg.encode(), f"A page of EEG for {feature}", "page", "svg+xml")
