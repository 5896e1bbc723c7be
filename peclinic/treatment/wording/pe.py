"""The PE line in words."""

from collections.abc import Iterator

from peclinic import text
from peclinic.findings.unusualness import Departure
from peclinic.treatment.evidence import Eeg
from peclinic.treatment.rules import pe as rules
from peclinic.treatment.rules.answer import Reason
from peclinic.treatment.rules.comparison import Pair
from peclinic.treatment.rules.lines import HEARTBEAT, electrode_at_fault
from peclinic.treatment.rules.rule import Effect, VisitVerdict
from peclinic.treatment.wording.one_eeg import reasons

_FIXED = {
    rules.pe_further: "PE moved away from the healthy band",
    rules.pe_nearer: "PE moved toward the healthy band",
    rules.pe_left_the_band: "PE has left the healthy band",
    rules.pe_without_baseline: "PE is unusual, and could not be judged in the earlier EEG",
}
# With this share of the electrodes going one way, a figure shows a change to the eye.
_MOST = 0.75


def _dips_changed(pair: Pair) -> str:
    before, after = (each.share if each else 0 for each in pair.dips)
    verb = "rose" if after > before else "fell"
    return f"the time in PE dips {verb} from {text.percent(before)} to {text.percent(after)}"


def clause(reason: Reason) -> str:
    pair = reason.pair
    match reason.rule:
        case rules.pe_not_judged_later if pair.later.eeg:
            return f"in the later EEG, {reasons(pair.later.eeg, VisitVerdict.CANNOT_TELL)[0]}"
        case rules.pe_not_judged_earlier if pair.earlier.eeg:
            return f"in the earlier EEG, {reasons(pair.earlier.eeg, VisitVerdict.CANNOT_TELL)[0]}"
        case rules.more_pe_dips | rules.fewer_pe_dips:
            return _dips_changed(pair)
        case rules.pe_level_fell | rules.pe_level_rose if change := pair.level_change:
            return f"the PE level {'rose' if change > 0 else 'fell'} by {abs(change):.2f}"
    return _FIXED[reason.rule]


def deciding_measure(reason: Reason) -> str:
    """Which of the line's three measures gave it a direction, if any did."""
    if reason.rule in (rules.more_pe_dips, rules.fewer_pe_dips):
        return "the dips"
    if reason.rule in (rules.pe_level_fell, rules.pe_level_rose):
        return "the level"
    own = reason.pair.pe[reason.rule is not rules.pe_nearer].values()
    departures = [departure for each in own for departure in each.beyond_limit]
    if reason.rule not in _FIXED or not departures:
        return ""
    is_swing = departures[0] in (Departure.WIDE_SWING, Departure.FOCAL_SWING)
    return "the swing" if is_swing else "the level"


def visible_swing(pair: Pair) -> str:
    """Say what the figure shows of peak-to-peak PE, if most electrodes went one way."""
    changes = [after - before for before, after in pair.shared("swings")]
    for verb, count in (
        ("fell", sum(c < 0 for c in changes)),
        ("rose", sum(c > 0 for c in changes)),
    ):
        if changes and count >= _MOST * len(changes):
            return f"{verb} at {count} of {len(changes)} electrodes"
    return ""


def beside_the_figure(reason: Reason) -> str:
    """What the PE line says, with what the eye sees in its figure, so that they do not disagree."""
    seen = (swing := visible_swing(reason.pair)) and f"peak-to-peak PE {swing}"
    if reason.rule.outcome in (Effect.BLOCKS, Effect.UNKNOWN):
        if reason.rule is electrode_at_fault:
            return "a faulty electrode could make or hide a change"
        if reason.rule in HEARTBEAT:
            return "PE changed, which the heartbeat in the EEG could explain"
        return clause(reason) if reason.rule in (*rules.WORSE, *rules.OTHERS) else ""
    if reason.rule.outcome is not Effect.UNCHANGED:
        measure = deciding_measure(reason) if reason.rule in _FIXED else ""
        return "; ".join(
            filter(None, [clause(reason) + (f", in {measure}" if measure else ""), seen])
        )
    if rules.has_more_dips(*reason.pair.dips):
        return f"{_dips_changed(reason.pair)}, but PE is low or the EEG slowed"
    return f"{seen}, too little to call" if seen else ""


def numbers(eeg: Eeg) -> Iterator[tuple[str, str]]:
    if eeg.dips:
        yield (
            "Time in PE dips (their number)",
            f"{text.percent(eeg.dips.share)} ({eeg.dips.number:,})",
        )
    for eyes, own in eeg.pe.items():
        if own.levels:
            yield (
                f"Eyes {eyes}: mean level",
                text.entropy(sum(own.levels.values()) / len(own.levels)),
            )
        if not eeg.is_of_a_child:
            yield f"Eyes {eyes}: the limit", f"{own.unusualness.limit:.1f} SD"
            for departure in Departure:
                name = departure.name.lower().replace("_", " ")
                yield f"Eyes {eyes}: {name}", f"{max(own.unusualness.size(departure), 0):.1f} SD"
