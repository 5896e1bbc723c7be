"""What a method needs, beside what the patient has."""

from dataclasses import dataclass

from peclinic.errors import InputError


@dataclass(frozen=True)
class Requirement:
    wanted: str
    present: str
    are_met: bool

    def __str__(self) -> str:
        return f"This needs {self.wanted}; {self.present}."

    def insist(self) -> None:
        if not self.are_met:
            raise InputError(str(self))
