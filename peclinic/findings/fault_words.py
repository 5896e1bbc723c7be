"""A recording's faults in words."""

from typing import assert_never

from peclinic import text
from peclinic.classifiers.faults.kinds import Fault, FaultKind


def without_a_field(electrode: str) -> str:
    return f"only at {electrode}, with no field: probably artifact"


def fault_in_words(fault: Fault) -> str:
    names = text.listed(fault.electrodes)
    match fault.kind:
        case FaultKind.BRIDGE:
            return (
                f"{names} record the same, as bridged electrodes do. A discharge between them "
                "cannot be seen."
            )
        case FaultKind.NO_FIELD:
            return (
                f"{names} has a rhythm or spikes of which its neighbours show nothing. That is "
                "taken for artifact, and is no evidence unless you confirm it."
            )
        case FaultKind.HEARTBEAT:
            return (
                "The heartbeat shows in the EEG. Its beats are not counted as spikes, but it can "
                "alter PE and the background. Without an ECG, very regular discharges can be taken "
                "for it."
            )
        case _:
            assert_never(fault.kind)
