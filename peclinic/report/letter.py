"""The treatment summary's history and EEGs as the paragraphs of a letter."""

from collections.abc import Iterator

from peclinic import text
from peclinic.classifiers.detections import EventKind
from peclinic.findings.event_tables import NOUNS
from peclinic.history.medicine_names import generic_name
from peclinic.history.medicines import medicine_courses
from peclinic.history.records import Level, Procedure, SideEffect
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.evidence import Support, VisitEvidence
from peclinic.treatment.rules.one_eeg import background_finding
from peclinic.treatment.rules.rule import VisitVerdict
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording import history_tables, record
from peclinic.treatment.wording.background import findings_in_words
from peclinic.treatment.wording.clinical import as_counted


def _events(visit: VisitReview) -> Iterator[str]:
    for kind in EventKind:
        if (tally := visit.tally(kind)) and tally.events:
            noun, focus = NOUNS[kind], f" (mostly {tally.main_focus})" if tally.main_focus else ""
            counts = (
                (tally.count(Support.CONFIRMED), "confirmed"),
                (tally.unreviewed, "unreviewed possible"),
            )
            yield text.listed(text.counted(n, f"{how} {noun}") for n, how in counts if n) + focus


def _eeg(visit: VisitReview) -> Iterator[str]:
    if not (eeg := visit.evidence.eeg):
        return
    found = list(_events(visit))
    if background_finding.applies(eeg) or eeg.background.excess_fast:
        found.append(findings_in_words(eeg.background, eeg.background.findings))
    length = text.length(round(visit.visit.recorded_s))
    if found or visit.verdict is VisitVerdict.USUAL:
        yield f"an EEG of {length} showed {text.listed(found) or 'no findings'}"
    if visit.verdict is VisitVerdict.CANNOT_TELL:
        yield f"the EEG could not be judged in full: {'; '.join(visit.reasons)}"
    elif not found and visit.verdict is VisitVerdict.UNUSUAL:
        yield f"in an EEG of {length}, {text.listed(visit.reasons)}"
    if visit.posterior_rhythm_hz and not eeg.background.diffuse:
        yield f"the posterior rhythm was {visit.posterior_rhythm_hz:.1f} Hz"


def _visit(review: TreatmentReview, visit: VisitReview, evidence: VisitEvidence) -> str:
    day, parts = visit.visit.day, []
    if taken := day and record.taking(medicine_courses(review.history), day):
        parts.append(f"the patient was taking {taken}")
    if reported := evidence.reported:
        parts.append(f"the seizures reported were {as_counted(reported)}")
    parts += _eeg(visit)
    parts += ["an EEG was recorded under anesthesia"] * bool(visit.visit.operations)
    notes = [
        each.notes.strip() for each in review.history.visits if each.label == visit.visit.label
    ]
    said = " ".join([*map(text.as_sentence, parts), *filter(None, notes)])
    return f"{visit.visit.label}. {said or 'Nothing was entered.'}"


def visits(review: TreatmentReview) -> Iterator[str]:
    for visit, evidence in zip(review.visits, review.course.every_visit, strict=True):
        yield _visit(review, visit, evidence)


def history(review: TreatmentReview) -> str:
    """What the remarks leave out, as it is over."""
    own, when = review.history, history_tables.when
    parts = [
        f"{course.name} was taken until {history_tables.stop_of(course)}"
        for course in medicine_courses(own)
        if course.until
    ]
    parts += [
        f"{each.what} dates from {when(each.start)}" if each.start else each.what
        for each in own.of(Procedure)
    ]
    parts += [
        f"{record.side_effect_in_words(each)} lasted until {when(each.end)}"
        for each in own.of(SideEffect)
        if each.end
    ]
    parts += [
        f"on {text.day(each.day)} the level of {generic_name(each.medicine)} was "
        f"{record.level_in_words(each)}"
        for each in own.of(Level)
        if not each.position
    ]
    return " ".join([*review.remarks, *map(text.as_sentence, parts)])
