"""Treatment: each visit against the healthy band, and what changed."""

import streamlit as st

from peclinic.analysis.band_cards import describe_band
from peclinic.charts import scalp
from peclinic.classifiers.seizures import review_tables
from peclinic.clinic.records.catalogues import BANDS, SEIZURE_MODELS
from peclinic.treatment import pe_tables
from peclinic.treatment.sentences import CAVEAT
from peclinic.web.components import figures, recording_choice, widgets
from peclinic.web.screens import treatment as screen
from peclinic.web.screens.seizures import sensitivity_in_use
from peclinic.web.session import cache, identity, navigation, prefetch

with st.spinner("Comparing the visits…"):
    prefetch.finish()
patient, visits = recording_choice.patient_with_recordings()
with st.spinner("Comparing the visits…"):
    course = cache.course(tuple(visits), BANDS.selected(identity.clinic()))
    model = SEIZURE_MODELS.selected(identity.clinic())
    seizures = review_tables.review_visits(visits, model, sensitivity_in_use())

with st.container(gap="xsmall"):
    widgets.headline(course.headline, attention=course.needs_attention)
    st.caption(CAVEAT)
    widgets.cautions([*review_tables.warnings(seizures), *course.doubts])
    widgets.table(pe_tables.summary_table(course), "visits")

with st.container(gap="xsmall"):
    st.header("Seizures in the EEG")
    widgets.table(review_tables.visits_table(seizures), "seizures")
    widgets.plain(review_tables.method(seizures), "muted")
    navigation.link("seizures", "Review the candidates")

drawn = cache.course_figures(course)
with st.container():
    if course.judged:
        st.header("Peak-to-peak PE")
        st.caption(
            "How far PE swings within 150 s: the median over a visit's blocks. Discharges that "
            "come and go raise it. Shaded: where 95% of healthy people fall, with their mean."
        )
        figures.show(drawn.peak_to_peak)
    if course.levelled:
        st.header("PE level")
        st.caption("The median PE. Continuous discharges lower it, and so do sleep and slowing.")
        figures.show(drawn.level)

    st.header("Over time")
    with st.container(gap="xxsmall"):
        figures.show(drawn.timeline)

    if len(course.judged) > 1:
        st.header("Change between two visits")
        screen.change(course)

    if course.levelled:
        st.header("Scalp maps")
        st.caption(scalp.KEY)
        with st.container(horizontal=True):
            figures.show(drawn.scalp)

    if course.judged:
        worst, counts = st.columns(2, gap="large")
        with worst:
            st.header("Worst block")
            st.caption(
                "The median hides a rare discharge. This is the block furthest above the controls."
            )
            screen.worst_blocks(course)
        with counts:
            st.header("Beside the controls")
            st.caption("Channels move together, so a few healthy people have many above the band.")
            figures.show(drawn.controls)

    if course.levelled:
        st.header("Values")
        screen.values(course)

st.header("Exclusions")
st.caption(
    "Leave out bad electrodes, and stretches of sleep, hyperventilation or photic stimulation."
)
screen.exclusions(visits)
widgets.table(pe_tables.exclusions_table(course), "excluded time")
widgets.plain(f"{course.profile.describe()}. Band: {describe_band(course.band)}.", "muted")
