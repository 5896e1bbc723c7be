"""From a visit's recordings to its finding, under the montage that all visits allow."""

from collections.abc import Sequence

from peclinic.analysis.bands import BAND_CHANNELS, ReferenceBand
from peclinic.analysis.blocks import BLOCK_S, measure
from peclinic.analysis.studies import VisitRecord
from peclinic.analysis.trends import Trend
from peclinic.eeg.profiles import MontageKind
from peclinic.errors import InputError
from peclinic.treatment.findings import ChannelFinding, VisitFinding, too_short


def _other_montage(trend: Trend) -> str:
    why = trend.notes[0] if trend.notes else ""
    return f"The recording cannot be put in the montage that the band is for. {why}"


def examine(visit: VisitRecord, band: ReferenceBand, montage: MontageKind) -> VisitFinding:
    used, left_out = {}, []
    for study in visit.studies:
        try:
            # The standard profile already gives a bipolar recording's derivations, and says why.
            trend = study.trend()
            if trend.profile.montage is not montage:
                trend = study.standard_trend(montage)
        except InputError as error:
            left_out.append((study, str(error)))
            continue
        if trend.profile.montage is montage:
            used[study] = trend
        else:
            left_out.append((study, too_short([study]) or _other_montage(trend)))
    trends = tuple(used.values())
    measures = measure(trends)
    channels = tuple(
        ChannelFinding(name, measures[name], band.limits[name])
        for name in BAND_CHANNELS
        if name in measures and name in band.limits
    )
    return VisitFinding(visit, band, montage, channels, tuple(used), trends, tuple(left_out))


def common_montage(visits: Sequence[VisitRecord]) -> MontageKind:
    """The average reference, unless a recording that counts is bipolar: then all are made so."""
    bipolar, referential = [], []
    for study in (study for visit in visits for study in visit.studies):
        try:
            montage = study.trend().profile.montage
        except InputError:
            continue
        if montage is MontageKind.LONGITUDINAL:
            bipolar.append(study.recording.longest_segment_s)
        elif montage is MontageKind.AVERAGE:
            referential.append(study.recording.longest_segment_s)
    if bipolar and (max(bipolar) >= BLOCK_S or not referential):
        return MontageKind.LONGITUDINAL
    return MontageKind.AVERAGE
