"""Each visit's evidence as a row, in the tables of the Treatment screen and the PDF."""

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.classifiers.seizures.detector import NO_BACKGROUND
from peclinic.findings import states
from peclinic.findings.event_tables import length_of
from peclinic.findings.events import Verdict
from peclinic.history.medicines import medicine_courses
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.evidence import Tally
from peclinic.treatment.rates import Rate
from peclinic.treatment.rules.rule import VisitVerdict
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording.clinical import as_counted
from peclinic.treatment.wording.one_eeg import apart_from
from peclinic.treatment.wording.record import taking

_UNKNOWN = "cannot tell"
_LONG_BURSTS_S = (3, 10)


def rhythm_in_words(visit: VisitReview) -> str:
    if hz := visit.posterior_rhythm_hz:
        return f"{hz:.1f} Hz"
    return "not seen" if visit.recordings else text.NO_VALUE


def verdict_in_words(visit: VisitReview) -> str:
    if (eeg := visit.evidence.eeg) is None:
        return "Under anesthesia: no evidence of treatment." if visit.reasons else "Not recorded."
    words = visit.verdict.replace("_", " ")
    if visit.verdict is VisitVerdict.USUAL:
        words = f"no findings{apart_from(eeg)}"
    return text.as_sentence(": ".join(filter(None, [words, "; ".join(visit.reasons)])))


def summary_table(review: TreatmentReview) -> Table:
    courses = medicine_courses(review.history)
    rows = [
        (
            each.visit.label,
            (each.visit.day and taking(courses, each.visit.day)) or text.NO_VALUE,
            as_counted(evidence.reported) if evidence.reported else text.NO_VALUE,
            rhythm_in_words(each),
            verdict_in_words(each),
        )
        for each, evidence in zip(review.visits, review.course.every_visit, strict=True)
    ]
    return Table(("Visit", "Medicines", "Seizures reported", "Posterior rhythm", "EEG"), rows)


def rate_with_interval(rate: Rate) -> str:
    low, high = map(text.rate, rate.interval)
    return f"{text.rate(rate.value)} ({low}–{high})"


def _apart(tally: Tally, least: int = 0) -> str:
    counts = (
        f"{count} in {text.length(seconds)} {activity}"
        for activity, seconds in tally.examined.items()
        if seconds and activity is not Activity.REST
        if (count := len(tally.during(activity).events)) >= least
    )
    return "; ".join(counts) or text.NO_VALUE


def _burst_cells(visit: VisitReview) -> tuple[object, ...]:
    if (bursts := visit.tally(EventKind.BURST)) is None:
        return _UNKNOWN, *[text.NO_VALUE] * 8
    lengths_s = [each.duration_s for each in (*bursts.events, *bursts.in_seizures)]
    hz = states.median_burst_hz(visit.recordings)
    return (
        f"{len(bursts.events)} in {text.length(bursts.examined_s)}",
        bursts.unreviewed,
        rate_with_interval(bursts.per_hour),
        text.percent(bursts.share),
        text.length(bursts.longest_s) if bursts.events else text.NO_VALUE,
        ", ".join(visit.bursts_largest_at) or text.NO_VALUE,
        _apart(bursts),
        f"{hz:.1f} Hz" if hz else text.NO_VALUE,
        ", ".join(str(sum(each > least_s for each in lengths_s)) for least_s in _LONG_BURSTS_S),
    )


def bursts_table(review: TreatmentReview) -> Table:
    columns = (
        "Visit",
        "Bursts",
        "Not reviewed",
        "An hour (95% interval)",
        "Time in spike-wave, seizures too",
        "Longest",
        "Largest at",
        "Of these, during",
        "Frequency",
        "Over 3 s, over 10 s",
    )
    return Table(columns, [(each.visit.label, *_burst_cells(each)) for each in review.recorded])


def spikes_table(review: TreatmentReview) -> Table:
    """A row for each visit and focus."""
    rows: list[tuple[object, ...]] = []
    for visit in review.recorded:
        spikes = visit.tally(EventKind.SPIKE)
        for focus, tally in spikes.by_focus.items() if spikes else ():
            own = (group for group in visit.spike_groups if group.focus == focus and group.counted)
            kept_at = dict.fromkeys(label for group in own for label in visit.kept_at(group))
            rows.append(
                (
                    visit.visit.label,
                    str(focus),
                    f"{len(tally.events)} in {text.length(tally.examined_s)}",
                    tally.unreviewed,
                    rate_with_interval(tally.per_hour),
                    _apart(tally, least=1),
                    ", ".join(kept_at) or text.NO_VALUE,
                )
            )
        if not (spikes and spikes.events):
            found = "none" if spikes else _UNKNOWN
            rows.append((visit.visit.label, text.NO_VALUE, found, *[text.NO_VALUE] * 4))
    columns = (
        "Visit",
        "Focus",
        "Spikes",
        "Not reviewed",
        "An hour (95% interval)",
        "Of these, during",
        "Like a group kept at",
    )
    return Table(columns, rows)


def _seizure_cells(visit: VisitReview) -> tuple[object, ...]:
    confirmed, unreviewed, rejected = (
        visit.events(EventKind.SEIZURE, verdict)
        for verdict in (Verdict.CONFIRMED, Verdict.UNREVIEWED, Verdict.REJECTED)
    )
    detections = [d for each in visit.recordings for d in each.detections(EventKind.SEIZURE)]
    none = "none detected" if detections else _UNKNOWN
    if any(NO_BACKGROUND in each.notes for each in detections):
        none = "no normal background"
    seizure_s = sum(
        each.study.recording.recorded_between(event.onset_s, event.end_s)
        for each in visit.recordings
        for event in each.events(EventKind.SEIZURE, Verdict.CONFIRMED)
    )
    examined_s, recorded_s = sum(each.examined_s for each in detections), visit.visit.recorded_s
    is_listed = confirmed or unreviewed or rejected
    return (
        len(confirmed) or "none confirmed",
        f"{text.length(seizure_s)} ({text.percent(seizure_s / recorded_s)})"
        if seizure_s
        else text.NO_VALUE,
        len(unreviewed) if is_listed else none,
        len(rejected) if is_listed else text.NO_VALUE,
        f"{text.length(round(examined_s))} of {text.length(round(recorded_s))}",
    )


def seizures_table(review: TreatmentReview) -> Table:
    columns = ("Visit", "Confirmed seizures", "Burden (share of the EEG)", "Possible, not reviewed")
    rows = [(each.visit.label, *_seizure_cells(each)) for each in review.recorded]
    return Table((*columns, "Rejected", "EEG examined"), rows)


def confirmed_table(review: TreatmentReview) -> Table:
    """The seizures that a doctor has confirmed or marked, in all visits."""
    rows = [
        (
            visit.visit.label,
            each.study.recording.time_of(event.onset_s),
            length_of(event),
            *stated,
            m.text,
            m.author,
        )
        for visit in review.visits
        for each in visit.recordings
        for event in each.events(EventKind.SEIZURE, Verdict.CONFIRMED)
        for m in event.marks[:1]
        for stated in [(m.side or text.NO_VALUE, m.seizure_type or text.NO_VALUE)]
    ]
    columns = ("Visit", "Start", "Duration", "Side", "Type", "Note", "Confirmed or marked by")
    return Table(columns, rows)


def set_aside_table(review: TreatmentReview) -> Table:
    rows = []
    for visit in review.recorded:
        finding, studies = visit.finding, visit.visit.studies
        aside = (
            f"{text.length(seconds)} {cause.words}" for cause, seconds in finding.set_aside.items()
        )
        unused = [f"{text.percent(s)} {cause.words}" for cause, s in finding.lost_shares.items()]
        unused += [f"{study.name} left out" for study, _ in finding.left_out]
        if finding.too_short_s:
            unused.append(f"{text.length(finding.too_short_s)} too short for a block")
        electrodes = sorted(set().union(*(study.excluded_electrodes for study in studies)))
        rows.append(
            (
                visit.visit.label,
                text.length(sum(study.recording.recorded_s for study in studies)),
                text.length(visit.compared_s),
                ", ".join(aside) or "none",
                ", ".join(unused) or "none",
                ", ".join(electrodes) or "none",
            )
        )
    columns = (
        "Visit",
        "Recorded",
        "Compared",
        "Set aside",
        "Trend not used",
        "Excluded electrodes",
    )
    return Table(columns, rows)
