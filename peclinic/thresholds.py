"""Every threshold between the detectors' output and the answer. docs/rules.md lists them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Threshold:
    value: float
    unit: str
    meaning: str
    source: str

    def __str__(self) -> str:
        if self.unit == "share":
            return f"{self.value * 100:g}%"
        return f"{self.value:g} {self.unit}"


_CONVENTION = "Convention"
_JUDGED = "This project's judgement; not validated"
_TRIED = "Chosen on EEG of people without epilepsy, plain and with discharges added"

# fmt: off
SEIZURE_LENGTH = Threshold(10, "s", "A stretch this long is a possible seizure", _CONVENTION)
DETECTOR_BLUR = Threshold(2, "s", "How far the seizure detector draws out a burst", _TRIED)
MOST_OF_IT = Threshold(0.5, "share", "What spike-wave, a mark, blinks or activation must cover of an event to account for it", _JUDGED)
ARTIFACT_SHARE = Threshold(0.85, "share", "The same for chewing, movement and electrode pops", _TRIED)
NOTE_NEAR = Threshold(5, "s", "A note or a bare onset this near an event is of that event", _JUDGED)
NOTE_FAR = Threshold(30, "s", "The same for a seizure or its candidate that has no other note", _JUDGED)
PRESUMED_LENGTH = Threshold(15, "s", "The length of a seizure of which only the onset is known", _JUDGED)
OPERATION_LENGTH = Threshold(300, "s", "With this much marked unconscious, and no seizure, a command's file is an operation", _JUDGED)

BY_CHANCE = Threshold(0.01, "share", "Candidates are beyond false alarms if those give as many in fewer recordings than this", _TRIED)
CERTAINTY = Threshold(0.975, "share", "The probability that one rate is the higher, for a clear change", _CONVENTION)
LEAST_RATIO = Threshold(2, "times", "The least ratio of two rates, for a clear change", "Convention: a halving counts as a response")
DOUBTFUL_RATIO = Threshold(1.5, "times", "A rise in the number of seizures that may be worse", _JUDGED)
LONGEST_DRAW = Threshold(10, "s", "Each such part of a long event counts as one draw of chance", _TRIED)
SHORTEST_EXAMINED = Threshold(60, "s", "The least EEG that is judged or compared", _JUDGED)
SHORTEST_STATE = Threshold(30, "s", "With less than this, an EEG lacks a state or an activation", _JUDGED)
MANY_LOST = Threshold(3, "electrodes", "With so many off the midline lost, a focus can vanish whole", _JUDGED)
FOCUS_SHARE = Threshold(0.25, "share", "A group with this share of the spikes is a focus", _JUDGED)
CLEAR_BURST = Threshold(0.85, "share", "Under a heartbeat, the least confidence of a burst that is evidence", _JUDGED)
FEWEST_ALIKE = Threshold(3, "spikes", "Unreviewed ones are evidence only in a group of so many, with one field and shape", _TRIED)
MANY_ALIKE = Threshold(5, "spikes", "So many unreviewed ones in a group are named, even within false alarms", _JUDGED)

COUNT_SWING = Threshold(0.45, "share", "How much an unchanged patient's seizure rate varies between quarters, as a coefficient of variation", "Matched to Goldenholz's simulator of diaries, CHOCOLATES")
BY_SWING = Threshold(0.035, "share", "A reported count has clearly risen, or fallen, if swings alone give as much in fewer patients than this", "Chosen on simulated counts")
RARE_TONIC_CLONIC = Threshold(2, "a month", "Tonic-clonic seizures up to this rate are too few to wait for a clear rise", _JUDGED)
RARE_BY_SWING = Threshold(0.2, "share", "What takes the place of the limit above for a rise in those", _JUDGED)
TOO_SOON = Threshold(80, "days", "For so long a worsening of reported seizures stands, unless the most severe have clearly fallen", _JUDGED)
LEAST_RISE = Threshold(2, "seizures", "The least rise in number that may be worse, but for tonic-clonic seizures; and so for uses of rescue medicine", _JUDGED)
LONG_FREE = Threshold(180, "days", "So long without a seizure can be an improvement by itself", _JUDGED)
SEIZURES_MISSED = Threshold(5, "seizures", "In that time the earlier rate must have given at least so many", _JUDGED)
SEIZURE_FREE = Threshold(365, "days", "The worklist counts a patient as seizure-free after this", "Convention: the ILAE's least time")
REMEMBERED = Threshold(91, "days", "A frequency such as 2 a week looks back to the visit before, but no further than this or its own period", _JUDGED)
UNWATCHED = Threshold(7, "days", "A gap this short, between two counts or from a diary to a visit, is passed over", _JUDGED)
DIARY_BEFORE_FIRST = Threshold(365, "days", "How much of a diary gives the first count", _JUDGED)

PE_WITHIN = Threshold(0.96, "share", "The limit of PE is what this share of the controls stay within", _TRIED)
PE_LEAST_LIMIT = Threshold(3.25, "SD", "That limit is never lower than this", _TRIED)
PE_LENGTH_ALLOWANCE = Threshold(0.4, "SD", "Taken off the worst block for each factor of e in the number of blocks", _TRIED)
PE_FOCAL_WEIGHT = Threshold(0.8, "times", "What a departure in one place counts for, as one electrode often strays", _TRIED)
PE_CHANGE = Threshold(2, "SD", "The least change of PE with the eyes in the same state", _TRIED)
PE_CHANGE_ACROSS_EYES = Threshold(3, "SD", "The least rise from one eye state to the other", _TRIED)
DIP_DEPTH = Threshold(0.06, "PE", "How far under the recording's median a PE dip lies", _TRIED)
DIP_SHARE = Threshold(0.03, "share", "The least time in dips that can count as a change", _TRIED)
DIP_RATIO = Threshold(3, "times", "The least ratio of two times in dips, for a change", _TRIED)
FEWEST_DIPS = Threshold(4, "dips", "Fewer than this can be artifacts that were not recognised", _TRIED)
OWN_LEVEL_CHANGE = Threshold(0.06, "PE", "The least change of the level against the patient's own earlier EEG", "Five times its spread within a session; that between days is not known")
PE_LEVEL_DRIFT = Threshold(1, "SD", "A fall of the level that keeps a smaller swing from being better", _TRIED)

ADULT_FROM = Threshold(16, "years", "Under this age no band or norm of adults enters the answer", "The age of the youngest controls")
CHILDHOOD_THETA = Threshold(3.2, "µV", "Without an age, an EEG with more than this at 4-8 Hz may be a child's", _TRIED)
SLOWEST_RHYTHM = Threshold(8, "Hz", "A posterior rhythm under this is slow from the age of 8. It is 7 Hz from 5, and 6 Hz from 3", "Convention. Marcuse 2008 found none under 8.9 Hz at 15, and Marshall 2002 a rhythm of 6-9 Hz from the first year")
RHYTHM_CHANGE = Threshold(1, "Hz", "The least change of the posterior rhythm between two EEGs", _JUDGED)
SLOWING_CHANGE = Threshold(0.7, "log", "The least change of the slowing ratio between two EEGs, which is a doubling", "Four times its spread within a session")
# fmt: on
