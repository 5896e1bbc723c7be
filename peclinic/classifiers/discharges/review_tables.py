"""A recording's discharges as the tables of the screen and the command."""

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.classifiers.discharges.review import DischargeReview, largest_channels, side_of
from peclinic.eeg.formats.text_tables import format_rows


def bursts_table(review: DischargeReview) -> Table:
    channels = review.scan.channels
    rows = [
        (
            text.elapsed(entry.burst.onset_s, 1),
            text.length(entry.burst.duration_s),
            ", ".join(largest_channels([entry.burst], channels)),
            side_of(entry.burst, channels),
            "marked by a doctor" if entry.confidence is None else f"{entry.confidence:.2f}",
            entry.verdict.value,
        )
        for entry in review.entries
    ]
    return Table(("Start", "Duration", "Largest at", "Side", "Confidence", "Review"), rows)


def events_table(review: DischargeReview) -> str:
    """The file of `peclinic discharges`. Scripts rely on its columns."""
    channels = review.scan.channels
    rows = [
        (
            round(entry.burst.onset_s, 3),
            round(entry.burst.duration_s, 3),
            "burst",
            ",".join(largest_channels([entry.burst], channels)),
            side_of(entry.burst, channels),
            round(entry.confidence or 1, 2),
            "n/a",
        )
        for entry in review.entries
    ]
    columns = ("onset", "duration", "eventType", "channels", "side", "confidence", "group")
    return format_rows([columns, *rows], "\t")
