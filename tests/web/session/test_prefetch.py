import shutil
from concurrent.futures import wait

import pytest

from peclinic.clinic.catalogues import BANDS
from peclinic.clinic.demo import add_demo_patient
from peclinic.clinic.patients import find_patient
from peclinic.clinic.recordings import exclude_electrodes, open_visits, studies_of
from peclinic.clinic.visits import list_visits
from peclinic.errors import InputError
from peclinic.web import ahead, kept


@pytest.fixture
def patient(clinic):
    return find_patient(clinic, add_demo_patient(clinic))


@pytest.fixture(autouse=True)
def tab(monkeypatch):
    monkeypatch.setattr(ahead.st, "session_state", state := {})
    return state


def course_on_screen(clinic, patient):
    ahead.finish()
    visits = open_visits(clinic, patient, list_visits(clinic, patient.id))
    return kept.course(tuple(visits), BANDS.selected(clinic))


def test_the_screen_uses_what_was_prepared_until_something_changes(clinic, patient, tab):
    ahead.start(clinic, patient)
    tab["ahead"].result()
    computed = kept.course.cache_info().misses
    course = course_on_screen(clinic, patient)
    assert kept.course.cache_info().misses == computed
    assert "json" in vars(kept.course_figures(course).peak_to_peak[0])

    ahead.start(clinic, patient)
    exclude_electrodes(clinic, studies_of(clinic, patient.id)[-1].id, ["F3"], frozenset())
    latest = course_on_screen(clinic, patient).findings[-1]
    assert len(latest.judged) == 18
    assert "F3" not in [found.channel for found in latest.judged]


def test_a_failure_is_left_for_the_screen_to_meet(clinic, patient, tab):
    shutil.rmtree(next(clinic.folder.rglob("*.edf")).parent)
    ahead.start(clinic, patient)
    wait([tab["ahead"]])
    ahead.finish()
    with pytest.raises(InputError, match="missing from the data folder"):
        course_on_screen(clinic, patient)
