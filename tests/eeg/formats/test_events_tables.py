import pytest
from hypothesis import given
from hypothesis import strategies as st

from peclinic import text
from peclinic.eeg.formats.events_tables import format_events
from peclinic.eeg.formats.events_tables import parse_events as read_table
from peclinic.eeg.formats.text_tables import format_rows
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError


def parse_events(*arguments):
    return read_table(*arguments).marks


CLEAN = "onset\tduration\teventType\n12.5\t40\tsz\n3725\t2.25\tartifact\n4000\t0\tÖffnen\n"
EXPECTED = [
    Mark(MarkKind.SEIZURE, 12.5, 40),
    Mark(MarkKind.ARTIFACT, 3725, 2.25),
    Mark(MarkKind.NOTE, 4000, 0, "Öffnen", is_imported=True),
]
SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "commas": CLEAN.replace("\t", ",").encode(),
    "semicolons, decimal commas": CLEAN.replace("\t", ";").replace(".", ",").encode(),
    "quoted decimal commas": CLEAN.replace("\t", ",").replace("12.5", '"12,5"').encode(),
    "letter case": CLEAN.title().replace("Onset", "ONSET (s)").encode(),
    "blank rows": CLEAN.replace("\n", "\n\n\t\t\n").encode(),
    "title line": f"Events, ward 4; onset times\n\n{CLEAN}".encode(),
    "separator hint": ("sep=;\n" + CLEAN.replace("\t", ";")).encode(),
    "clock times": CLEAN.replace("12.5", "00:00:12.5").replace("3725", "01:02:05").encode(),
    "ends": "start,end,type\n12.5,52.5,seizure\n3725,3727.25,artefact\n4000,n/a,Öffnen".encode(),
    "background rows": (CLEAN + "0\t5000\tbckg\n").encode(),
}  # fmt: skip


@pytest.mark.parametrize("form", SAVED)
def test_tables_as_people_save_them_import_alike(form):
    assert parse_events(SAVED[form], 5000) == EXPECTED


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("soon;1;sz", 'Line 2: "soon" is not a time'),
        ("-3;1;sz", "No event lies inside"),
        ("3;-2;sz", "Line 2: A mark cannot end before"),
        ("0:75;1;sz", "not a time"),
        ("14:02:11;1;sz", "the recording ends at 1:23:20"),
        ("1,250;1;sz", "Write 1.2500 or 1250"),
        ("4.000;2,5;sz", "Write 4.0000 or 4000"),
        ("#DIV/0!;1;sz", "not a time"),
        (";1;sz", "onset is missing"),
        ("1;2;sz;more", "more cells"),
        ('1;2;"sz\n5;2;sz', "quotation mark"),
    ],
)
def test_a_row_that_cannot_be_understood_is_named(row, cause):
    with pytest.raises(InputError, match=cause):
        parse_events(f"onset;duration;eventType\n{row}".encode(), 5000)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no header"),
        (b"PK\x03\x04", "workbook"),
        ("onset;type\n1;Жжение".encode("cp1251"), "Save it as UTF-8"),
    ],
)
def test_what_is_no_table_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_events(data, 10)


_WORDS = (st.text(max_size=12) | st.sampled_from(["=1+1", "'=a", '"', "a;b", "-", "none"])).map(
    text.printable
)
_SECONDS = st.integers(0, 4_000_000).map(lambda milliseconds: milliseconds / 1000)


@given(
    st.lists(
        st.builds(
            Mark,
            st.sampled_from(MarkKind),
            _SECONDS,
            _SECONDS,
            _WORDS.filter(str.isascii),
            _WORDS.filter(str.isascii),
        )
    )
)
def test_exported_marks_come_back_the_same(marks):
    assert parse_events(format_events(marks).encode(), 5000) == marks


@pytest.mark.parametrize("words", ["n/a", "'n/a", "''n/a", "N/A"])
def test_a_typed_n_a_is_not_taken_for_an_absent_value(words):
    marks = [Mark(MarkKind.NOTE, 1, 0, words, words)]
    assert parse_events(format_events(marks).encode(), 10) == marks


@given(st.binary(max_size=60) | st.text('0123456789:;,.\t\n"e-sz', max_size=40).map(str.encode))
def test_any_bytes_give_marks_or_our_own_error(body):
    try:
        marks = parse_events(b"onset;duration;type\n" + body, 5000)
    except InputError as error:
        assert str(error)
    else:
        assert all(0 <= mark.onset_s < 5000 for mark in marks)


def test_a_spreadsheet_runs_nothing_from_a_csv():
    row = ["=1+1", "+a", " @b", "-c", "a;=d", -0.5, float("nan"), 3]
    assert format_rows([row]) == "'=1+1,'+a,' @b,'-c,\"a;=d\",-0.5,,3\n"


def test_rows_for_a_seizure_s_onset_and_end_are_one_seizure():
    table = b"onset,eventType\n90,sz_end\n50,sz_onset\n10,sz_onset\n"
    seizures = [mark for mark in parse_events(table, 300) if mark.kind is MarkKind.SEIZURE]
    assert [(mark.onset_s, mark.duration_s) for mark in seizures] == [(50, 40), (10, 0)]
