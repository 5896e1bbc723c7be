"""What "Why?" shows: the rule that decided a direction, with this patient's numbers."""

from collections.abc import Iterator
from typing import Any

from peclinic import text
from peclinic.analysis.result_table import Table
from peclinic.treatment.evidence import Line
from peclinic.treatment.rules.answer import (
    WORSENING_STANDS,
    Answer,
    Reason,
    a_worsening_could_be_hidden,
)
from peclinic.treatment.rules.clinical import more_severe_type, relapse, too_soon
from peclinic.treatment.rules.comparison import Rates
from peclinic.treatment.rules.one_eeg import gaps_in
from peclinic.treatment.rules.rule import Effect, Rule
from peclinic.treatment.wording.clinical import deciding_change, plain_figures
from peclinic.treatment.wording.lines import clause, numbers
from peclinic.treatment.wording.pe import beside_the_figure
from peclinic.treatment.wording.sentences import direction_in_words, grounds


def numbers_table(reason: Reason) -> Table:
    pair = reason.pair
    before, after = (dict(numbers(pair.line, visit)) for visit in (pair.earlier, pair.later))
    rows = [(n, before.get(n, text.NO_VALUE), after.get(n, text.NO_VALUE)) for n in before | after]
    return Table(("Visit", pair.earlier.label, pair.later.label), rows)


def _stated(*rules: Rule[Any, Any]) -> str:
    return " ".join(f"Rule “{rule.name}”: {rule.statement}" for rule in rules)


def _compared(what: str, rates: Rates) -> Iterator[str]:
    (low, high), way = (rates, "rise") if rates.ratio > 1 else (rates[::-1], "fall")
    if high.total:
        if low.total:
            yield f"The later {what} is {text.rate(rates.ratio)} times the earlier."
        chance = min(high.chance_above(low), 0.999)
        yield f"The probability of a true {way} in the {what} is {chance:.1%}."


def _swing(reason: Reason) -> Iterator[str]:
    counts, deciding = reason.pair.counts, deciding_change(reason)
    if counts and (figures := plain_figures(counts)) and figures != clause(reason):
        yield text.as_sentence(figures)
    if deciding and reason.rule not in (relapse, more_severe_type) and deciding[0].ratio != 1:
        way, chance = "rise" if deciding[0].ratio > 1 else "fall", deciding[0].chance
        share = text.percent(max(chance, 1e-9))
        yield f"Swings alone give such a {way} in {share} of unchanged patients."


def explanation(reason: Reason) -> tuple[str, str]:
    """The rule, and what it found. Rates that cannot be compared are not."""
    pair, words = reason.pair, clause(reason)
    if pair.line is Line.PE and reason.rule.outcome is not Effect.BLOCKS:
        words = beside_the_figure(reason)
    found = [text.as_sentence(f"here, {words}")] if words else []
    if reason.rule.outcome is not Effect.BLOCKS:
        found += _swing(reason)
        if pair.tallies and pair.tallies.is_comparable:
            found += _compared("count", pair.tallies.counts)
            if pair.line is not Line.SPIKES:
                found += _compared("time", pair.tallies.times)
    if reason.block:
        found += [
            too_soon.statement if reason.block.rule is too_soon else WORSENING_STANDS,
            text.as_sentence(clause(reason.block)),
        ]
    return _stated(reason.rule), " ".join(found)


def of_the_answer(answer: Answer) -> tuple[str, str]:
    eeg = answer.latest_eeg if answer.rule is a_worsening_could_be_hidden else None
    met = gaps_in(eeg) if eeg else ()
    found = text.as_sentence(direction_in_words(answer.direction) + grounds(answer))
    return _stated(answer.rule, *met), found if grounds(answer) else ""
