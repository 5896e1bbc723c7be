"""Each visit's background, sleep and activation, as tables of the screen and the PDF."""

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.classifiers.conditions.causes import Activity
from peclinic.classifiers.detections import EventKind
from peclinic.findings import states
from peclinic.findings.background import Background
from peclinic.treatment.course import TreatmentReview
from peclinic.treatment.evidence import Support
from peclinic.treatment.visit_review import VisitReview
from peclinic.treatment.wording import background
from peclinic.treatment.wording.lines import FEWEST_FOR_A_RATE

ABOUT_BACKGROUND = (
    "Measured awake and at rest, without discharges, and with closed eyes where it can be. The "
    "slowing ratio is the log of the posterior power at 2–8 Hz over that at 8–13 Hz. A child's "
    "slowing is judged by the rhythm alone."
)
ABOUT_STATES = (
    "Sleep is proposed, noted or confirmed; its stages are not scored. Hyperventilation and photic "
    "stimulation are known from notes, marks and a flash channel, and hyperventilation includes "
    "the minute after it."
)


def background_table(review: TreatmentReview) -> Table:
    rows = [
        (each.visit.label, *(words for _, words in background.numbers(each.background)))
        for each in review.recorded
    ]
    return Table(("Visit", *(name for name, _ in background.numbers(Background()))), rows)


def _came_in(visit: VisitReview, state: Activity) -> str:
    if not (seconds := states.seconds_in(visit.recordings, state)):
        return "none" if state in (Activity.REST, Activity.SLEEP) else "not noted"
    found = []
    for kind in EventKind:
        if (tally := visit.tally(kind)) and (own := tally.during(state)).events:
            is_sure = all(each.support is Support.CONFIRMED for each in own.events)
            words = text.counted(len(own.events), kind if is_sure else f"possible {kind}")
            if len(own.events) >= FEWEST_FOR_A_RATE and (hours := tally.examined[state] / 3600):
                words += f" ({text.rate(len(own.events) / hours)} an hour)"
            found.append(words)
    nothing = "nothing found" if visit.tally(EventKind.BURST) else "not examined"
    return f"{text.length(seconds)}: {', '.join(found) or nothing}"


def states_table(review: TreatmentReview) -> Table:
    every = (Activity.REST, Activity.SLEEP, Activity.HYPERVENTILATION, Activity.PHOTIC)
    rows = [
        (
            each.visit.label,
            *(_came_in(each, state) for state in every),
            text.NO_VALUE if share is None else text.percent(share),
        )
        for each in review.recorded
        for share in [states.share_of_sleep_with_discharges(each.recordings)]
    ]
    columns = (
        "Visit",
        *(state.capitalize() for state in every),
        "Seconds of sleep with a discharge",
    )
    return Table(columns, rows)
