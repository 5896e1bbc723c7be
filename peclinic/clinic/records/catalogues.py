"""The hospital's own bands and models beside the shipped ones, and which of each is in use."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, Generic, Protocol, TypeVar

import sqlalchemy as sa

from peclinic import text
from peclinic.analysis.band_files import band_from_json, band_to_json, shipped_band
from peclinic.analysis.studies import Study
from peclinic.classifiers.model_files import Model, ModelFormat
from peclinic.classifiers.registry import CLASSIFIERS, Models, detectors
from peclinic.classifiers.spikes.model import SPIKES
from peclinic.classifiers.spikes.search import examples_in
from peclinic.clinic.accounts.access import Role, changing, outdate
from peclinic.clinic.storage import schema
from peclinic.clinic.storage.database import Clinic, deleted_meanwhile, insert
from peclinic.errors import InputError

SHIPPED = "shipped"
LONGEST_NAME = 60
_TABLE = schema.catalogue


class _Named(Protocol):
    @property
    def name(self) -> str: ...


Entry = TypeVar("Entry", bound=_Named)


@dataclass(frozen=True)
class Catalogue(Generic[Entry]):
    noun: str
    kind: str
    shipped: Callable[[], Entry]
    parse: Callable[[str], Entry]
    dump: Callable[[Entry], str]

    def _rows(self, clinic: Clinic, *columns: str, **wanted: object) -> list[Any]:
        query = sa.select(*_TABLE.c[columns]).filter_by(kind=self.kind, **wanted)
        return clinic.rows(query.order_by(_TABLE.c.created_at))

    def names(self, clinic: Clinic) -> dict[str, str]:
        """By id, the shipped one first."""
        return {SHIPPED: self.shipped().name} | dict(self._rows(clinic, "id", "name"))

    def selected_id(self, clinic: Clinic) -> str:
        return next((key for (key,) in self._rows(clinic, "id", selected=True)), SHIPPED)

    def load(self, clinic: Clinic, key: str) -> Entry:
        rows = self._rows(clinic, "content", id=key)
        return self.parse(rows[0].content) if rows else self.shipped()

    def selected(self, clinic: Clinic) -> Entry:
        return self.load(clinic, self.selected_id(clinic))

    def check_name(self, clinic: Clinic, name: str) -> None:
        """Reports name what they used, so no two may share a name."""
        if not 0 < len(name) <= LONGEST_NAME or name != text.printable(name):
            raise InputError(f"A {self.noun} needs a name of up to {LONGEST_NAME} characters.")
        if name in self.names(clinic).values():
            raise InputError(f"Another {self.noun} already has this name.")

    def _named(self, clinic: Clinic, key: str) -> str:
        return f"{self.names(clinic).get(key, '')} ({key})"

    def _changing(
        self, clinic: Clinic, verb: str, which: str
    ) -> AbstractContextManager[sa.Connection]:
        """These change every patient's results, so they are an administrator's."""
        detail = f"{self.kind}: {which}"
        return changing(clinic, f"{verb} a {self.noun}", role=Role.ADMINISTRATOR, detail=detail)

    def add(self, clinic: Clinic, entry: Entry) -> str:
        """Its id, which is the existing one if the very same entry is there already."""
        content = self.dump(entry)
        if same := self._rows(clinic, "id", content=content):
            return str(same[0].id)
        self.check_name(clinic, entry.name)
        with self._changing(clinic, "added", entry.name) as connection:
            values = {"name": entry.name, "content": content, "selected": False}
            return insert(connection, _TABLE, kind=self.kind, **values)

    def select(self, clinic: Clinic, key: str) -> None:
        own = _TABLE.c.kind == self.kind
        with self._changing(clinic, "selected", self._named(clinic, key)) as connection:
            if key not in (SHIPPED, *connection.scalars(sa.select(_TABLE.c.id).where(own))):
                raise deleted_meanwhile()
            connection.execute(_TABLE.update().where(own).values(selected=_TABLE.c.id == key))
            outdate(connection)

    def delete(self, clinic: Clinic, key: str) -> None:
        """Deleting the one in use returns the clinic to the shipped one."""
        with self._changing(clinic, "deleted", self._named(clinic, key)) as connection:
            connection.execute(_TABLE.delete().filter_by(kind=self.kind, id=key))
            outdate(connection)


BANDS = Catalogue("band", "band", shipped_band, lru_cache(8)(band_from_json), band_to_json)


@cache
def _models(kind: str) -> Catalogue[Any]:
    form = CLASSIFIERS[kind].format
    return Catalogue(
        "model", kind, lambda: form.shipped, lru_cache(4)(form.from_json), form.to_json
    )


def models_of(form: ModelFormat[Model]) -> Catalogue[Model]:
    return _models(form.kind)


def models_in_use(clinic: Clinic, studies: Sequence[Study] = ()) -> Models:
    """`studies` are all of one patient's, whose examples of spikes are then searched for."""
    models = Models(
        tuple((d.format.kind, models_of(d.format).selected(clinic)) for d in detectors())
    )
    routine = (study for study in studies if not study.under_anesthesia)
    return replace(models, spike_examples=examples_in(routine, models.of(SPIKES)))
