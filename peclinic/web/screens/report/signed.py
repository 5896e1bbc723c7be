"""The reports that were signed, each with whether it still stands."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.clinic.records.entries import DocumentKind, Patient
from peclinic.clinic.records.reports import Issued, Series, changed_since, export_report
from peclinic.report.file_names import file_stem
from peclinic.web.components import widgets
from peclinic.web.session import identity


def _standing(patient: Patient, report: Issued, everyone: Sequence[Issued]) -> str:
    if report.holds_another:
        return "It holds data of another patient, who was merged with this one then. Correct it."
    if later := next((each for each in everyone if each.replaces == report.id), None):
        return f"Replaced by version {later.version}."
    if not report.version:
        return "It was issued before reports were signed, and may be out of date."
    if changed := changed_since(identity.clinic(), patient.id, report):
        return f"Outdated by a change to {text.listed(changed, len(changed))}."
    return f"It leaves out {report.left_out}." if report.left_out else ""


def _issued(patient: Patient, report: Issued, everyone: Sequence[Issued], label: str) -> None:
    kind, standing = report.series.kind, _standing(patient, report, everyone)
    of = "".join(f" of {eeg.label}" for eeg in report.conclusion.eegs if kind is DocumentKind.EEG)
    word = report.conclusion.word and f"{report.conclusion.word}. "
    version = f"v{report.version}" if report.version else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        words = f"{word}{kind.title}{of}, {report.title}. {standing}".strip()
        widgets.notice(words, "warning" if standing else "info")
        st.download_button(
            label,
            partial(export_report, identity.clinic(), patient.id, report.id),
            f"{file_stem(patient, report.at.date(), kind, version)}.pdf",
            "application/pdf",
            key=f"download-{report.id}",
            on_click="ignore",
            icon=":material/download:",
        )
        if report.plain_text:
            with st.popover("Its text", key=f"text-{report.id}"):
                st.code(report.plain_text, None, wrap_lines=True)


def issued_reports(patient: Patient, reports: Sequence[Issued], series: Series) -> None:
    """The latest of the series on the screen is always shown."""
    latest = next((each for each in reports if each.series == series), None)
    if latest:
        label = "Download the signed PDF" if latest.version else "Download as issued"
        _issued(patient, latest, reports, label)
    if others := [each for each in reports if each is not latest]:
        with st.expander(f"Other signed reports ({len(others)})", key="other-reports"):
            for report in sorted(others, key=lambda each: each.series != series):
                _issued(patient, report, reports, "Download as issued")
