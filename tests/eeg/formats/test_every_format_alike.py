"""One recording, with notes, pauses and a reference, reads the same from every format."""

import gzip
import zipfile
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from peclinic.eeg.electrodes import STANDARD
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.notes.reading import read_notes
from peclinic.eeg.notes.seizures import annotated_seizures
from tests.edf_files import electrodes, write_edf
from tests.shortcuts import notes_of, samples_of, segments_of
from tests.vendor_files import (
    START,
    WRITERS,
    with_pauses,
)

RATE, SECONDS = 200, 30
WORDS = [
    "Seizure onset",
    "Seizure end",
    "sz",
    "eyes closed",
    "Augen geöffnet",
    "moves, talks",
    "a=b",
]


def write_gapped_edf(folder, rows, rate, pauses, notes, names, reference, **options):
    return write_edf(
        folder / "study.edf",
        electrodes(rows, rate, f"EEG {{}}-{reference or 'Ref'}", names),
        variant="+D",
        stamps=[with_pauses(at, pauses) for at in range(SECONDS)],
        annotations=[(with_pauses(at, pauses), length, words) for at, length, words in notes],
        **options,
    )


def write_bdf(*description):
    return write_gapped_edf(*description, bdf=True, encoding="cp1252")


def write_compressed(folder, *description):
    content = write_gapped_edf(folder, *description).read_bytes()
    (path := folder / "study.edf.gz").write_bytes(gzip.compress(content))
    return path


def write_zipped_parts(folder, rows, rate, pauses, notes, names, reference):
    """A file for each stretch between pauses, and one more cut without a pause."""
    edges = sorted({0, 7, *pauses, SECONDS})
    with zipfile.ZipFile(path := folder / "study.zip", "w") as archive:
        for first, end in pairwise(edges):
            part = write_edf(
                folder / f"part {99 - first}.edf",
                electrodes(
                    rows[:, first * rate : end * rate], rate, f"{{}}-{reference or 'Ref'}", names
                ),
                time=f"{START + timedelta(seconds=with_pauses(first, pauses)):%H.%M.%S}",
                annotations=[(at - first, s, words) for at, s, words in notes if first <= at < end],
            )
            archive.write(part, f"export/{part.name}")
    return path


FORMS = {
    "BDF+": write_bdf,
    "gzip": write_compressed,
    "zip of consecutive files": write_zipped_parts,
    **WRITERS,
}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=settings().max_examples // 10)
@given(
    seed=st.integers(0, 999),
    pauses=st.dictionaries(st.integers(1, SECONDS - 1), st.integers(2, 290), max_size=3),
    notes=st.dictionaries(st.integers(0, 4 * SECONDS - 1), st.sampled_from(WORDS), max_size=6),
    order=st.permutations(STANDARD),
    reference=st.sampled_from(["", "A1", "FCz"]),
)
def test_signal_timeline_and_marks(form, tmp_path_factory, seed, pauses, notes, order, reference):
    rows = np.random.default_rng(seed).normal(0, 30, (19, SECONDS * RATE))
    notes = [(quarter / 4, 0, words) for quarter, words in notes.items()]
    description = (rows, RATE, dict(sorted(pauses.items())), notes, order, reference)
    clean = open_recording(write_gapped_edf(tmp_path_factory.mktemp("clean"), *description))
    found = open_recording(FORMS[form](tmp_path_factory.mktemp("form"), *description))

    assert [(c.name, c.reference) for c in found.channels] == [
        (c.name, c.reference) for c in clean.channels
    ]
    assert_allclose(samples_of(found), rows, atol=0.06)
    assert segments_of(found) == segments_of(clean)
    assert notes_of(found) == notes_of(clean)
    assert annotated_seizures(read_notes(found.annotations), 999) == annotated_seizures(
        read_notes(clean.annotations), 999
    )
    assert all("were joined" in warning for warning in found.warnings)
