"""The spikes of one recording, a group at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.charts.spike_groups import group_figure
from peclinic.classifiers.spikes.focus import largest_electrodes
from peclinic.classifiers.spikes.found import DURATION_S
from peclinic.clinic.intake.jobs import analyse_again
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.findings.event_tables import GROUP_STATES, groups_table
from peclinic.findings.events import Verdict
from peclinic.findings.fault_words import without_a_field
from peclinic.findings.spike_groups import Group, Spike, SpikeReview
from peclinic.treatment.visit_review import VisitReview
from peclinic.web.components import decisions, faults, figures, widgets
from peclinic.web.components.gallery import PAGE, Tile, gallery
from peclinic.web.session import identity, messages

_SHOWN_S = (-0.6, 1.0)


def _mark(kind: MarkKind, spike: Spike, author: str = "") -> Mark:
    return Mark(kind, spike.span[0], spike.span[1] - spike.span[0], author=author)


def _mark_as(review: SpikeReview, spikes: Sequence[Spike], kind: MarkKind | None) -> bool:
    """Without a kind, they are unreviewed again. Others under the same longer mark keep it."""
    earlier = dict.fromkeys(mark for s in spikes for mark in (s.mark, *s.disputed_by) if mark)
    chosen = set(spikes)
    kept = [
        _mark(each.mark.kind, each, each.mark.author)
        for each in review.spikes
        if each.mark and each.mark in earlier and each not in chosen
    ]
    marks = [_mark(kind, each) for each in spikes if kind]
    return decisions.save(review.study, [*marks, *kept], list(earlier))


def _show(study: Study, group: Group) -> None:
    """A group is known by a member, since a search can change the groups' numbers."""
    st.session_state[f"group-{study.id}"] = group.members[0].at_s


def _current(review: SpikeReview) -> Group:
    at_s = st.session_state.get(f"group-{review.study.id}", -1)
    chosen = [g for g in review.groups if any(abs(s.at_s - at_s) < 0.2 for s in g.members)]
    waiting = [group for group in review.groups if group.with_verdict(Verdict.UNREVIEWED)]
    return (chosen or waiting or review.groups)[0]


def _decide_group(review: SpikeReview, group: Group, is_kept: bool) -> None:
    """Keeping a group leaves out the members that were struck out one by one."""
    if is_kept:
        waiting = [s for s in group.counted if s.verdict is Verdict.UNREVIEWED or s.disputed_by]
        is_saved = _mark_as(review, waiting if group.counted else group.members, MarkKind.SPIKE)
    else:
        is_saved = _mark_as(review, group.counted, MarkKind.NOT_SPIKE)
    others = [g for g in review.groups if g is not group and g.with_verdict(Verdict.UNREVIEWED)]
    _show(review.study, others[0] if others and is_saved else group)


def _decide_member(review: SpikeReview, group: Group, kept: Mapping[float, bool]) -> None:
    _show(review.study, group)
    for spike in (each for each in group.members if each.span[0] in kept):
        restored = MarkKind.SPIKE if group.verdict is Verdict.CONFIRMED else None
        _mark_as(review, [spike], restored if kept[spike.span[0]] else MarkKind.NOT_SPIKE)


def _title(visit: VisitReview, group: Group) -> str:
    parts = [f"{len(group.members)} {group.focus or 'mixed'}", GROUP_STATES[group.verdict]]
    if group.is_disputed:
        parts.append("disputed")
    if group.confined_to:
        parts.append(without_a_field(group.confined_to))
    if kept_at := visit.kept_at(group):
        parts.append(f"like the group kept at {text.listed(kept_at, 3)}")
    return " · ".join(parts)


def _bar(visit: VisitReview, review: SpikeReview, group: Group) -> None:
    study, groups, index = review.study, review.groups, review.groups.index(group)
    # A key that was pressed for one group must never decide the next.
    own = f"{study.id}-{group.members[0].at_s}-{len(group.members)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, key, step in (("Previous", "J", -1), ("Next", "K", 1)):
            st.button(
                label, shortcut=key, disabled=not 0 <= index + step < len(groups),
                on_click=_show, args=(study, groups[(index + step) % len(groups)]),
            )  # fmt: skip
        widgets.plain(f"Group {index + 1} of {len(groups)}: {_title(visit, group)}", "strong")
        for label, key, is_kept, state in (
            ("Keep", "Y", True, Verdict.CONFIRMED),
            ("Drop", "N", False, Verdict.REJECTED),
        ):
            widgets.change_button(
                f"{label} group", key=f"{label}-{own}", shortcut=key,
                type="primary" if is_kept else "secondary",
                disabled=group.verdict is state and not group.is_disputed,
                on_click=_decide_group, args=(review, group, is_kept),
            )  # fmt: skip
        decisions.undo_button(
            study,
            lambda at_s: st.session_state.update({f"group-{study.id}": at_s + DURATION_S / 2}),
        )


def _search(review: SpikeReview, group: Group, studies: Sequence[Study]) -> None:
    study = review.study
    examples = [s.mark for s in group.members if s.mark and s.mark.kind is MarkKind.SPIKE_EXAMPLE]
    if examples:
        st.caption(
            "All of this patient's recordings are searched for spikes like this one. Here that "
            f"adds {text.counted(review.from_search, 'candidate')} to what the detector found."
        )
        plain = [replace(mark, kind=MarkKind.SPIKE) for mark in examples]
        widgets.change_button(
            "Stop that search", on_click=decisions.replace_marks, args=(study, plain, examples)
        )
        return
    best_first = sorted(group.counted, key=lambda spike: (spike.mark is None, -spike.confidence))
    options = {study.recording.time_of(spike.at_s, 1): spike for spike in best_first[: 4 * PAGE]}
    if options and identity.may_change():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            example = options[st.selectbox("The spike at", options, width=130)]
            if st.button("Find more like this"):
                _show(study, group)
                _mark_as(review, [example], MarkKind.SPIKE_EXAMPLE)
                messages.attempt(analyse_again, studies)
                st.rerun()


def _tile(study: Study, spike: Spike) -> Tile:
    channels = largest_electrodes(spike.excerpt, least_share=0)
    return Tile(
        *spike.span,
        study.recording.time_of(spike.at_s) + ", disputed" * bool(spike.disputed_by),
        channels,
        spike.verdict is not Verdict.REJECTED,
    )


def spike_groups(visit: VisitReview, review: SpikeReview, studies: Sequence[Study]) -> None:
    """`studies` are all of the patient's."""
    study = review.study
    if not review.groups:
        decisions.undo_button(study)
        st.caption(
            'To search for a spike that you see, mark it on the EEG as "Spike to search for".'
        )
        return
    group = _current(review)
    _bar(visit, review, group)
    with st.container(horizontal=True):
        with st.container(width=345, gap="xsmall"):
            if not group.focus:
                st.caption(
                    "These resemble no other, so they have no average. Judge each by itself."
                )
            else:
                figures.show([group_figure(group)], "current-group")
            if group.confined_to:
                faults.exclude_button(study, [group.confined_to], "exclude-electrode")
            first = widgets.choose_page(
                len(group.members), PAGE, memory=f"{study.id}-{group.members[0].at_s}"
            )
            _search(review, group, studies)
        with st.container():
            tiles = [_tile(review.study, each) for each in group.members[first : first + PAGE]]
            gallery(
                study,
                tiles,
                _SHOWN_S,
                "spikes",
                partial(_decide_member, review, group),
                at_once=True,
            )
    st.header("All groups")
    with st.container(horizontal=True):
        for each in review.groups:
            with st.container(width=365, border=True, gap="xxsmall"):
                widgets.plain(f"Group {each.number}: {_title(visit, each)}", "strong")
                figures.show([group_figure(each)] if each.focus else [], f"group-{each.number}")
                st.button(
                    "Show", key=f"show-group-{each.number}", on_click=_show, args=(study, each)
                )
    widgets.csv_download("The groups as CSV", "spike groups", groups_table(review).as_csv)
