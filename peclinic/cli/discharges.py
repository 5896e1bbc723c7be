"""`peclinic discharges`: the two detectors' own candidates."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from peclinic.classifiers.bursts.detector import BurstDetection, detect_bursts
from peclinic.classifiers.bursts.model import BURSTS
from peclinic.classifiers.spikes.detector import detect_spikes
from peclinic.classifiers.spikes.focus import largest_electrodes, side_of_spike
from peclinic.classifiers.spikes.found import DURATION_S
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.cli.file_loop import open_study, warn, write_table_per_file
from peclinic.eeg.formats.text_tables import format_rows
from peclinic.errors import InputError
from peclinic.findings.spike_groups import SpikeReview, review_spikes

_COLUMNS = ("onset", "duration", "eventType", "channels", "side", "confidence", "group")
_Row = tuple[float, float, str, str, str, float, str]


def _burst_rows(detection: BurstDetection) -> Iterator[_Row]:
    for burst in detection.candidates:
        span, times = (
            (burst.onset_s, burst.end_s),
            (round(burst.onset_s, 3), round(burst.duration_s, 3)),
        )
        where = ",".join(detection.largest_channels([span])), detection.side(span).value
        yield *times, "burst", *where, round(burst.confidence, 2), "n/a"


def _spike_rows(review: SpikeReview) -> Iterator[_Row]:
    for group in review.groups:
        number = "n/a" if group.is_mixed else str(group.number)
        for spike in group.members:
            times = round(spike.span[0], 3), DURATION_S
            where = ",".join(largest_electrodes(spike.excerpt)), side_of_spike(spike.excerpt).value
            yield *times, "spike", *where, round(spike.confidence, 2), number


def run(arguments: Namespace) -> int:
    model, spike_model = BURSTS.read(arguments.model), SPIKES.read(arguments.spike_model)

    def table(path: Path) -> list[str]:
        bursts = detect_bursts(study := open_study(path, arguments), model)
        warn(path, bursts.notes)
        rows, taken = list(_burst_rows(bursts)), [(c.onset_s, c.end_s) for c in bursts.candidates]
        try:
            rows += _spike_rows(review_spikes(study, detect_spikes(study, spike_model), taken))
        except InputError as error:
            warn(path, [f"Single spikes were not sought. {error}"])
        return [format_rows([_COLUMNS, *sorted(rows)], "\t")]

    return write_table_per_file(arguments, "discharges.tsv", table)
