import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic import review_history
from peclinic.cli import main
from peclinic.errors import InputError
from peclinic.history.history_file import format_history, history_from_plain, parse_history
from peclinic.simulation.routine_eeg import simulated_edf
from tests.history.courses import AURA, TONIC_CLONIC, history, long_course
from tests.shortcuts import pdf_pages


def changed(path, value):
    """A sound history with one value replaced."""
    content = long_course(4)
    *parents, last = path
    place = content
    for key in parents:
        place = place[key]
    place[last] = value
    return content


def test_a_history_is_written_as_it_is_read():
    content = long_course(12)
    content["medicines"] += [{"name": "Fenitoína", "from": "1998", "to": "2003-05"}]
    content["visits"][0] |= {"medicines": [], "files": ["a.edf"], "notes": "One.\nTwo."}
    read, warnings = history_from_plain(content)
    assert (parse_history((written := format_history(read)).encode()), warnings) == ((read, []), [])
    assert json.loads(written)["medicines"][-1] == content["medicines"][-1] | {"unit": "mg/day"}
    assert read.visits[0].listed == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_alike_however_an_editor_saved_it(encoding):
    written = json.dumps(history(1, diagnosis="Épilepsie"), ensure_ascii=False, indent=1)
    assert parse_history(written.replace("\n", "\r\n").encode(encoding))[0].diagnosis == "Épilepsie"


def test_visits_are_taken_in_order_of_date():
    content = history(1, 40)
    content["visits"].reverse()
    assert review_history(content).change == "worsened"


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], "other", 'format: it must be "peclinic-history".'),
        (["version"], 2, "version: this version of PE Clinic reads version 1."),
        (["visits"], [], "visits: it must list from 1 to"),
        (["visits"], {}, "visits: it must be a list."),
        (["visits", 1], 7, "visits[1]: it must be an object."),
        (["visits", 1, "date"], None, "visits[1].date: it is missing."),
        (["visits", 1, "date"], "2026-02-30", 'visits[1].date: "2026-02-30" is not a date'),
        (["visits", 1, "date"], "03/04/2020", 'visits[1].date: "03/04/2020" can be read in'),
        (["visits", 1, "date"], "1980-01-01", "visits[1].date: it is before the patient's birth."),
        (["visits", 1, "files"], "a.edf", "visits[1].files: it must be a list of file names."),
        (["visits", 1, "last_seizure"], "2030-01-01", "visits[1].last_seizure: it is after the"),
        (
            ["visits", 1, "seizures", 2, "count"],
            -1,
            "visits[1].seizures[2].count: it cannot be neg",
        ),
        (
            ["visits", 1, "seizures", 2, "count"],
            True,
            "visits[1].seizures[2].count: it must be a n",
        ),
        (
            ["visits", 1, "seizures", 2, "count"],
            float("nan"),
            "visits[1].seizures[2].count: it must",
        ),
        (["visits", 1, "seizures", 2, "days"], 0, "visits[1].seizures[2].days: it must be from 1"),
        (
            ["visits", 1, "seizures", 2, "type"],
            "big\none",
            'visits[1].seizures[2].type: "big one" is',
        ),
        (["visits", 1, "seizures", 2], {"count": 0}, "visits[1].seizures: a count of 0 without a"),
        (
            ["visits", 1],
            {"date": "2020-01-01", "seizure": []},
            'visits[1].seizure: it is not known; is it "seizures"?',
        ),
        (["medicines", 2, "to"], "2001-01-01", "medicines[2].to: it is before the start."),
        (["medicines", 2, "dose"], "1,000", 'medicines[2].dose: "1,000" can be read two ways'),
        (["medicines", 2, "name"], " ", "medicines[2].name: it is missing."),
        (["levels", 0, "high"], 1, "levels[0].high: the range ends below its start."),
    ],
)
def test_a_malformed_history_gets_one_line_with_the_entry_and_the_cause(
    path, value, message, tmp_path, capsys
):
    (file := tmp_path / "h.json").write_text(json.dumps(changed(path, value)))
    assert main(["treatment", "--history", str(file), "--json"]) == 1
    output = capsys.readouterr()
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert output.err.startswith(f"peclinic: {file}: {message}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{\n"a": }', "line 2, column 6"),
        (b"[]", "one JSON object"),
        (b"[" * 10**5, "nesting"),
        (b'{"a": 1, "a": 2}', "twice"),
    ],
    ids=range(4),
)
def test_what_is_no_history_at_all_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        parse_history(data)


def test_a_key_that_is_not_read_is_named():
    assert review_history(history(1, 1, hospital="General")).caveats == [
        'The history has keys that were not read: "hospital".'
    ]


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.dates().map(str),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(), inner, max_size=2),
    max_leaves=3,
)


def places(value, path=()):
    entries = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    return [each for key, own in entries for each in ((*path, key), *places(own, (*path, key)))]


@given(st.sampled_from(places(long_course(4))), VALUES)
def test_any_value_in_any_place_gives_a_review_or_one_line(path, value):
    try:
        json.dumps(review_history(changed(path, value)).to_dict(), allow_nan=False)
    except InputError as error:
        assert str(error).isprintable()


def test_files_are_found_beside_the_history_and_both_sides_get_a_direction(tmp_path, capsys):
    content = history({AURA: 36}, {TONIC_CLONIC: 2}, None, born="1990-02-03")
    content["visits"][2]["seizures"] = [{"type": TONIC_CLONIC, "count": 2}]
    for visit, bursts in zip(
        content["visits"], ([(t, 3) for t in range(20, 300, 20)], []), strict=False
    ):
        visit["files"] = [name := f"{len(bursts)}.edf"]
        (tmp_path / name).write_bytes(simulated_edf(320, bursts))
    (file := tmp_path / "h.json").write_text(json.dumps(content))
    assert main(["treatment", "--history", str(file), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found == review_history(file).to_dict()
    assert [found[f"{side}change"] for side in ("", "clinical_", "eeg_")] == [
        "worsened",
        "worsened",
        "improved",
    ]
    assert [visit["file"] for visit in found["visits"]] == [
        str(tmp_path / "14.edf"),
        str(tmp_path / "0.edf"),
        None,
    ]
    (tmp_path / "0.edf").unlink()
    assert main(["treatment", "--history", str(file), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["eeg_change"] == "cannot_tell"


def test_a_report_needs_no_eeg(tmp_path):
    (file := tmp_path / "h.json").write_text(json.dumps(long_course(12)))
    assert main(["report", "--history", str(file), "--out", str(tmp_path / "r.pdf")]) == 0
    first, second = pdf_pages((tmp_path / "r.pdf").read_bytes())
    assert first.index("Worsened since the previous visit") < first.index("Seizures have returned")
    assert "Levetiracetam (Keppra)" in second
    assert "healthy" not in first + second


@pytest.mark.parametrize("arguments", [[], ["a.edf", "--history", "h.json"]])
def test_a_command_takes_files_or_a_history(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["treatment", *arguments])
