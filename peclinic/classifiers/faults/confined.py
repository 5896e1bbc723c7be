"""Which candidates are confined to one electrode. Only their own seconds are read again."""

from collections.abc import Sequence

import numpy as np

from peclinic.analysis.result_cache import Arrays, cached_arrays
from peclinic.analysis.studies import Study
from peclinic.classifiers.faults.field import electrode_of_lone_rhythm
from peclinic.classifiers.spikes.potentials import Scalp, open_scalp
from peclinic.eeg.seconds import Span
from peclinic.eeg.signals import PieceReader
from peclinic.errors import InputError

# Raise it when a change alters what is found, so that cached results are not used.
_METHOD_VERSION = 1
# So much of a candidate is looked at, at a time.
_CANDIDATE_S = 10


def _around(scalp: Scalp, middle_s: float, reach_s: float) -> str | None:
    for index, segment in enumerate(scalp.recording.segments):
        first, end = (middle_s - segment.start_s + way * reach_s for way in (-1, 1))
        seconds = range(segment.sample_count(1))[max(int(first), 0) : max(int(end) + 1, 0)]
        if seconds and segment.start_s <= middle_s < segment.end_s:
            reader = PieceReader(scalp.recording, index)
            return electrode_of_lone_rhythm(scalp, scalp.read(reader, seconds))
    return None


def _behind(scalp: Scalp, span: Span) -> str:
    """It must hold at the start, the middle and the end: an electrode can fail within a seizure."""
    length_s = span[1] - span[0]
    reach_s = min(length_s, _CANDIDATE_S) / 2
    middles_s = np.linspace(span[0] + reach_s, span[1] - reach_s, 1 + 2 * (length_s > _CANDIDATE_S))
    found = (_around(scalp, middle_s, reach_s) for middle_s in middles_s.tolist())
    first = next(found)
    return first if first and all(each == first for each in found) else ""


def confined_spans(study: Study, spans: Sequence[Span]) -> dict[Span, str]:
    """Give the electrode of each span that is confined to one."""
    try:
        scalp = open_scalp(study.recording, study.excluded_electrodes)
    except InputError:
        return {}

    def compute() -> Arrays:
        return {"electrodes": np.array([_behind(scalp, span) for span in spans])}

    settings = _METHOD_VERSION, sorted(study.excluded_electrodes), spans
    stored = cached_arrays(study.cache_folder, study.recording, "confined", settings, compute)
    found = zip(spans, stored["electrodes"].tolist(), strict=True)
    return {span: electrode for span, electrode in found if electrode}
