"""The dialog "Why?": the rule behind each direction, with this patient's numbers."""

import streamlit as st

from peclinic.treatment.evidence import Line
from peclinic.treatment.rules.answer import PREVIOUS, Answer, Course
from peclinic.treatment.wording import why
from peclinic.treatment.wording.lines import TITLES
from peclinic.treatment.wording.sentences import SIDES, answer_in_words, direction_in_words
from peclinic.web.components import widgets


def _show(title: str, rule: str, found: str) -> None:
    widgets.plain(title, "strong")
    widgets.plain(rule, "muted")
    widgets.plain(found)


def _line(answer: Answer, line: Line) -> None:
    if reason := answer.reasons.get(line):
        title = f"{TITLES[line]}: {direction_in_words(reason.rule.outcome)}"
        _show(title, *why.explanation(reason))
        since = "previous" if answer.since is PREVIOUS else "first"
        widgets.table(why.numbers_table(reason), f"{line.name.lower()} since the {since} visit")


@st.dialog("Why?", width="large")
def explain(course: Course, line: Line | None = None) -> None:
    """Explain one line, or else the answer and every line."""
    answers = course.answers
    if line is None:
        widgets.notice(answer_in_words(course))
    for column, answer in zip(st.columns(len(answers), gap="large"), answers, strict=True):
        with column, st.container(gap="xsmall"):
            widgets.plain(f"Since {answer.since.words}", "heading")
            if line is None:
                title = f"The answer: {direction_in_words(answer.direction)}"
                _show(title, *why.of_the_answer(answer))
            for name, side in zip(SIDES, answer.sides, strict=True):
                if line is None:
                    _show(f"{name}: {direction_in_words(side.direction)}", *why.of_the_answer(side))
                for each in side.lines:
                    if line in (None, each):
                        _line(side, each)
