"""The impression, and the reports that were issued."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from peclinic import text
from peclinic.clinic.records.patients import Patient, save_impression
from peclinic.clinic.records.reports import export_report, list_reports
from peclinic.errors import InputError
from peclinic.web.session import identity, messages


def keep_impression(patient: Patient, typed: str) -> None:
    try:
        save_impression(identity.clinic(), patient, typed)
    except InputError as error:
        messages.say(f"{error} Your text was:\n{typed}", "error")


def download(label: str, report_id: str, day: date, **options: Any) -> None:
    st.download_button(
        label,
        partial(export_report, identity.clinic(), report_id),
        f"pe-summary-{day}.pdf",
        "application/pdf",
        on_click="ignore",
        icon=":material/download:",
        **options,
    )


def issued_reports(patient: Patient | None) -> None:
    reports = list_reports(identity.clinic(), patient.id) if patient else []
    options = {
        f"{len(reports) - n}. {text.day(r.at)}, {r.at:%H:%M} UTC, {r.author}": r
        for n, r in enumerate(reports)
    }
    if options:
        with st.expander(f"Issued reports ({len(options)})"):
            st.caption("Each PDF is kept exactly as it was made.")
            report = options[st.selectbox("Issued", options, width=420)]
            download("Download as issued", report.id, report.at.date())
