"""The treatment review of files, each a visit, for scripts."""

import os
from collections.abc import Iterable
from pathlib import Path

from peclinic import text
from peclinic.analysis.band_files import shipped_band
from peclinic.analysis.studies import Study, VisitRecord
from peclinic.eeg.formats.reading import open_recording
from peclinic.errors import InputError
from peclinic.treatment.course import TreatmentReview, follow_treatment


def file_visit(number: int, path: Path, study: Study | InputError) -> VisitRecord:
    """A file that cannot be read stays a visit, or an earlier one would pass for the latest."""
    label = f"visit {number}"
    if isinstance(study, InputError):
        why = text.printable(f"{path.name}: {study}")
        return VisitRecord(label, (), id=str(path), unreadable=why)
    return VisitRecord(label, (study,), id=str(path))


def review_treatment(files: Iterable[str | os.PathLike[str]]) -> TreatmentReview:
    """Review a course of treatment, with each file as a visit in the order given.

    The result has `change`, `sentence` and `to_dict()`, which is the JSON of `peclinic treatment`.
    A file that cannot be read is a visit of which nothing can be told. Nobody has reviewed the
    detectors' candidates, so they all count.
    """
    if isinstance(files, str | os.PathLike):
        raise TypeError("Give a list of files, one for each visit.")
    visits = []
    for number, path in enumerate(map(Path, files), 1):
        study: Study | InputError
        try:
            study = Study(text.printable(path.name), open_recording(path))
        except InputError as error:
            study = error
        visits.append(file_visit(number, path, study))
    if not visits:
        raise ValueError("Give at least one file.")
    return follow_treatment(visits, shipped_band())
