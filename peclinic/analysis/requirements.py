"""What a method needs, beside what the patient has."""

from dataclasses import dataclass

from peclinic.errors import InputError


@dataclass(frozen=True)
class Requirement:
    wanted: str
    present: str
    is_met: bool

    def __str__(self) -> str:
        return f"This needs {self.wanted}; {self.present}."

    def check(self) -> None:
        if not self.is_met:
            raise InputError(str(self))
