"""Compiling every kernel and loading the slow libraries, before the first doctor arrives."""

import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np

from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.onsets import align_onset
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.charts.scalp import scalp_maps
from peclinic.charts.timeline import timeline
from peclinic.classifiers.anesthesia.model import ANESTHESIA
from peclinic.classifiers.anesthesia.review import review_anesthesia
from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.entropy.sample import multiscale_sample_entropy
from peclinic.report.fonts import fonts
from peclinic.simulation.routine_eeg import as_edf, resting_eeg
from peclinic.treatment.course import follow_treatment
from peclinic.web.server import vega_bundle

# Not a multiple of the analyses' rates, so that both resampling kernels are needed.
_RATE_HZ = 200


def warm_up(scratch: Path) -> None:
    rows = dict(zip(STANDARD, resting_eeg(150, _RATE_HZ, seed=0), strict=True))
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        path = Path(folder, "warm-up.edf")
        path.write_bytes(as_edf(rows, _RATE_HZ, None))
        study = Study("", open_recording(path))
        visits = [VisitRecord("", (study,))]
        review = follow_treatment(visits, shipped_band())
        review.to_dict()
        for figure in (timeline(review), scalp_maps(review.findings, "level", 1)):
            figure.spec()
        review_anesthesia(study, ANESTHESIA.shipped)
        align_onset(study, Mark(MarkKind.SEIZURE, 40, 10))
    multiscale_sample_entropy(np.arange(20.0), 1)
    fonts()
    vega_bundle.bundle()
    for screens_need in (
        "report.summary",
        "web.components.fitting",
        "web.screens.treatment.details",
    ):
        import_module(f"peclinic.{screens_need}")
