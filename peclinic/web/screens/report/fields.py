"""A text of a report: saved as it is typed, with its earlier versions at hand."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from peclinic import text
from peclinic.clinic.records.drafts import (
    LONGEST_TEXT,
    Draft,
    DraftState,
    Field,
    in_force,
    list_versions,
    replace_draft,
    save_draft,
)
from peclinic.errors import InputError
from peclinic.web.components import component, widgets
from peclinic.web.session import identity, messages

_MOST_VERSIONS = 30


@dataclass(frozen=True)
class Text:
    """`basis` stands for the result on the screen. `drafted` stands in until somebody types."""

    field: Field
    label: str
    basis: str
    placeholder: str = ""
    drafted: str = ""
    rows: int = 5

    @property
    def key(self) -> str:
        return "-".join(filter(None, ["text", *self.field])).replace(" ", "-")


@dataclass(frozen=True)
class Written:
    text: Text
    draft: Draft | None

    @property
    def words(self) -> str:
        return self.draft.words if self.draft else self.text.drafted

    @property
    def is_stale(self) -> bool:
        """Whether it was written under another result."""
        return bool(
            self.draft and self.draft.basis != self.text.basis and (self.words or self.text.drafted)
        )


@dataclass
class _Box:
    """A higher `turn` makes the box take the stored text, whatever it holds."""

    saved_count: int = 0
    turn: int = 0


def _box(own: Text) -> _Box:
    box: _Box = st.session_state.setdefault(f"box-{own.key}", _Box())
    return box


def _save(own: Text) -> None:
    """What is refused stays in the box, which sends it again."""
    if typed := st.session_state[own.key].get("typed"):
        try:
            save_draft(
                identity.clinic(), own.field, typed["text"], own.basis,
                before=typed["before"], editor=typed["editor"],
            )  # fmt: skip
            _box(own).saved_count = typed["count"]
        except InputError as error:
            messages.say(f"What you type is not being saved. {error}", "error")


def _replace(written: Written, words: str | None) -> None:
    own = written.text
    try:
        replace_draft(identity.clinic(), own.field, written.draft, words, own.basis)
        _box(own).turn += 1
    except InputError as error:
        messages.say(str(error), "error")


def _button(label: str, written: Written, words: str | None, key: str = "") -> None:
    st.button(label, f"{written.text.key}-{label}-{key}", on_click=_replace, args=(written, words))


def _origin(draft: Draft) -> str:
    what = "Signed text" if draft.state is DraftState.SIGNED else "Written"
    return f"{what} by {draft.author} on {text.day(draft.written_at)}"


def _clashes(written: Written, versions: Sequence[Draft]) -> None:
    for mine in (each for each in versions if each.state is DraftState.CLASHING):
        if mine.author == identity.user().name:
            other = written.draft.author if written.draft else "Someone"
            widgets.notice(
                f"{other} changed this text while you typed. Yours is saved, but the report has "
                f"theirs:\n{written.words or '(nothing)'}\n\nYours:\n{mine.words}",
                "warning",
            )
            with st.container(horizontal=True):
                _button("Keep both", written, f"{written.words}\n{mine.words}".strip(), mine.id)
                _button("Use mine", written, mine.words, mine.id)
                _button("Use theirs", written, written.words, mine.id)


def _earlier(written: Written, versions: Sequence[Draft], older: dict[str, str]) -> None:
    """`older` are texts from before drafts had versions, each with where it is from."""
    offered = {each.words: _origin(each) for each in reversed(versions)}
    offered = dict(reversed(offered.items())) | {w: o for w, o in older.items() if w not in offered}
    offered = {
        words: origin
        for words, origin in offered.items()
        if words.strip() and words != written.words
    }
    if not offered:
        return
    with st.popover(
        f"Earlier versions ({len(offered)})", type="tertiary", key=f"earlier-{written.text.key}"
    ):
        for number, (words, origin) in enumerate([*offered.items()][:_MOST_VERSIONS]):
            widgets.plain(origin, "muted")
            widgets.plain(words)
            _button("Start from this", written, words, str(number))


@st.dialog("Discard this text?")
def _confirm_discarding(written: Written) -> None:
    widgets.plain(written.words)
    widgets.plain("It stays under Earlier versions.", "muted")
    if st.button("Discard", type="primary"):
        _replace(written, None)
        st.rerun()


def _tools(written: Written, versions: Sequence[Draft], older: dict[str, str]) -> None:
    own, draft = written.text, written.draft
    _clashes(written, versions)
    if draft and written.is_stale:
        now = f" From the findings as they are now, it would read:\n{own.drafted}" * bool(
            own.drafted
        )
        widgets.notice(
            f"The result has changed since this was written. Read it again.{now}", "warning"
        )
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if draft:
            widgets.plain(f"{_origin(draft)}.", "muted")
            if written.is_stale:
                _button("It still holds", written, written.words)
            label = "Back to the drafted text" if own.drafted else "Discard the draft"
            if st.button(label, f"discard-{own.key}", type="tertiary"):
                _confirm_discarding(written)
        _earlier(written, versions, older)


def write(own: Text, older: dict[str, str] | None = None) -> Written:
    """Show the box, and give what the report now holds."""
    versions, box = list_versions(identity.clinic(), own.field), _box(own)
    written = Written(own, in_force(versions, own.field))
    data = {
        "key": own.key,
        "label": own.label,
        "placeholder": own.placeholder if identity.may_change() else "",
        "rows": own.rows,
        "longest": LONGEST_TEXT,
        "is_read_only": not identity.may_change(),
        "text": written.words,
        "editor": written.draft.editor if written.draft else "",
        "clashing": [each.editor for each in versions if each.state is DraftState.CLASHING],
        "saved_count": box.saved_count,
        "turn": box.turn,
    }
    with st.container(gap="xxsmall"):
        component("typed_text")(key=own.key, data=data, on_typed_change=lambda: _save(own))
        if identity.may_change() and (versions or older):
            _tools(written, versions, older or {})
    return written
