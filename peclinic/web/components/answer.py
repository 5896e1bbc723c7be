"""The answer: the doctor's conclusion where one stands, and then the computed one."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from peclinic import text
from peclinic.clinic.records.conclusions import latest_readings, leading_report
from peclinic.clinic.records.reports import Issued
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.wording.brief import TONES, Brief, Statement, brief_of

_SHOWN_OF_AN_IMPRESSION = 240


def _verdict(word: str, tone: str, words: str) -> str:
    return f'<p><b class="pe-verdict pe-{tone}">{escape(word)}</b> {escape(words)}</p>'


def _line(line: Statement) -> str:
    word = f'<b class="pe-{line.tone}">{escape(line.word)}.</b> ' if line.word else ""
    return f"<dt>{escape(line.title)}</dt><dd>{word}{escape(line.words)}</dd>"


def show_brief(brief: Brief, label: str = "") -> None:
    _, word, tone, since = brief.verdict
    verdict = _verdict(word, tone, f"{since} {label}".strip())
    lines = "".join(map(_line, brief.lines))
    second = " pe-second" if label else ""
    st.html(f'<div class="pe-answer pe-headline pe-{tone}{second}">{verdict}<dl>{lines}</dl></div>')


def show_answer(review: TreatmentReview, reports: Sequence[Issued], at_last: str) -> None:
    """`at_last` is the next step where nothing else waits, and no conclusion stands."""
    signed = leading_report(reports, review)
    readings = latest_readings(reports, review)
    read = " ".join(f"The EEG of {each.label} was signed as {each.reading}." for each in readings)
    if signed and (judgement := signed.conclusion.judgement):
        impression = text.printable(signed.impression)
        if len(impression) > _SHOWN_OF_AN_IMPRESSION:
            impression = f"{impression[:_SHOWN_OF_AN_IMPRESSION]}…"
        verdict = _verdict(judgement.capitalize(), TONES[judgement], f"in {signed.title}")
        words = escape(f"{read} {impression}".strip())
        st.html(
            f'<div class="pe-answer pe-signed pe-{TONES[judgement]}">{verdict}<p>{words}</p></div>'
        )
        show_brief(brief_of(review.course), "(computed)")
        return
    show_brief(brief_of(review.course, at_last))
    if read:
        st.html(f'<div class="pe-text pe-strong pe-signed">{escape(read)}</div>')
