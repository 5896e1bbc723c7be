"""What the answer waits for and what casts doubt on it, each with the way to settle it."""

import streamlit as st

from peclinic.clinic.records.entries import Patient
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording.caveats import Remedy
from peclinic.web.components import dialogs, faults, set_aside, widgets
from peclinic.web.session import identity, navigation, viewing


def slowing_that_waits(review: TreatmentReview) -> None:
    """Of earlier visits, only the slowing that could be disease is asked about here."""
    for visit in reversed(review.recorded):
        for each in visit.recordings:
            if each.conditions and (
                visit is review.recorded[-1] or each.conditions.has_unclear_slowing
            ):
                set_aside.ask_about_sleep(each.study, each.conditions, f"{visit.visit.label}: ")


def caveats(review: TreatmentReview, patient: Patient) -> None:
    """An electrode that the answer blames comes first, and what nothing here can settle last."""
    eeg = review.recorded[-1].evidence.eeg if review.recorded else None
    blamed = set(eeg.misleading if eeg else ())
    listed = sorted(review.caveats_with_remedies, key=lambda each: blamed.isdisjoint(each.faulty))
    for number, caveat in enumerate(listed):
        if caveat.remedy is None:
            continue
        with st.container(gap=None):
            widgets.cautions([caveat.words])
            with st.container(horizontal=True):
                is_offered = caveat.remedy is not Remedy.BIRTH_DATE or identity.may_change()
                is_pressed = is_offered and st.button(
                    caveat.remedy.value, f"remedy-{number}", type="tertiary"
                )
                if caveat.study and caveat.faulty:
                    faults.exclude_button(caveat.study, caveat.faulty, f"exclude-{number}")
        if not is_pressed:
            continue
        if caveat.study:
            viewing.open_trace(caveat.study, caveat.at_s)
        elif caveat.remedy is Remedy.BIRTH_DATE:
            dialogs.edit_patient(patient)
        else:
            navigation.go("patients")
    rest = [each for each in listed if not each.remedy]
    widgets.cautions([e.words for e in rest], [e.words for e in rest if e.is_standing])
