"""All analyses share one pass, and neither that nor the length of its pieces changes a result."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from peclinic.analysis import scanning
from peclinic.analysis.bands import Eyes
from peclinic.analysis.hemispheres import hemisphere_trends, hemispheres_request
from peclinic.analysis.studies import Study
from peclinic.classifiers.bursts.detector import BurstDetection
from peclinic.classifiers.conditions.signal import read_signal
from peclinic.classifiers.registry import Models
from peclinic.classifiers.seizures.detector import SeizureDetection
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.recording import Recording
from peclinic.findings.recording import review_recording
from peclinic.simulation.routine_eeg import spike_wave
from tests.edf_files import electrodes, with_gap, write_edf
from tests.shortcuts import LEFT_TEMPORAL, with_spikes


@pytest.fixture
def recording(tmp_path, resting):
    rows = with_spikes(resting + spike_wave(300, 256, [(55, 12)]), [119.9, 200], LEFT_TEMPORAL)
    rows[3, 115 * 256 : 125 * 256] = 0
    return open_recording(write_edf(tmp_path / "a.edf", electrodes(rows), **with_gap(300, 181, 9)))


def results(study):
    review = review_recording(study, Models(), also=[hemispheres_request(study)])
    measures = vars(read_signal(study).measures) | {"channels": 0}
    return measures | {
        "trend": study.trend().values,
        "comparable": review.comparable_trend(study.montage, Eyes.CLOSED).values,
        "seizures": review.result(SeizureDetection).scan.log_odds,
        "bursts": review.result(BurstDetection).scan.log_odds,
        "spikes": np.append(review.spikes.found.at_s, review.spikes.found.score),
        "hemispheres": hemisphere_trends(study).power,
    }


def test_each_sample_is_read_once_but_for_those_of_candidates(recording, monkeypatch):
    read, counts = Recording.read, []

    def counting(self, segment, spans):
        counts.extend(span.end - span.first for span in spans)
        return read(self, segment, spans)

    monkeypatch.setattr(Recording, "read", counting)
    monkeypatch.setattr("peclinic.findings.recording.confined_spans", lambda *_: {})
    assert results(Study("", recording))["spikes"].size >= 4
    assert sum(counts) == 19 * 300 * 256


def test_short_pieces_give_the_same(recording, monkeypatch):
    whole = results(Study("", recording))
    monkeypatch.setattr(scanning, "_LONGEST_PIECE_S", 60)
    for name, values in results(Study("", recording)).items():
        # Matrix products round differently by size.
        tolerance = 0 if name in ("trend", "comparable") else 1e-3
        assert_allclose(values, whole[name], rtol=tolerance, atol=tolerance, err_msg=name)
