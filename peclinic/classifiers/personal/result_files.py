"""A fitted method as plain JSON: its model, and the scores it was given."""

from pathlib import Path
from typing import Any, ClassVar, Protocol, TypeVar

import msgspec
import numpy as np

from peclinic.analysis.result_table import Table
from peclinic.errors import InputError

_VERSION = 1


class Fitted(Protocol):
    KIND: ClassVar[str]
    TITLE: ClassVar[str]
    METHOD: ClassVar[str]

    @property
    def headline(self) -> str: ...
    @property
    def is_chance(self) -> bool: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def tables(self) -> dict[str, Table]: ...


Result = TypeVar("Result", bound=Fitted)


class _File(msgspec.Struct):
    format: str
    version: int
    content: msgspec.Raw


def _as_plain(value: Any) -> object:
    return value.tolist()


def _as_array(_kind: type, value: object) -> np.ndarray:
    return np.array(value, float)


def fitted_to_json(result: Fitted) -> str:
    content = msgspec.Raw(msgspec.json.encode(result, enc_hook=_as_plain))
    return msgspec.json.encode(_File(f"peclinic-{result.KIND}", _VERSION, content)).decode() + "\n"


def fitted_from_json(kind: type[Result], content: str) -> Result:
    try:
        file = msgspec.json.decode(content, type=_File)
        if file.format != f"peclinic-{kind.KIND}":
            raise msgspec.DecodeError
        if file.version == _VERSION:
            return msgspec.json.decode(file.content, type=kind, dec_hook=_as_array)
    except msgspec.DecodeError as error:
        raise InputError(f"This is not a PE Clinic {kind.KIND} file, or it is damaged.") from error
    raise InputError("The file was written by a newer version of PE Clinic.")


def read_fitted(kind: type[Result], path: Path) -> Result:
    try:
        return fitted_from_json(kind, path.read_text("utf-8-sig", "replace"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def check_shapes(*pairs: tuple[np.ndarray, tuple[int, ...]]) -> None:
    """For `__post_init__`, where msgspec reports a ValueError as a damaged file."""
    if any(array.shape != shape or not np.isfinite(array).all() for array, shape in pairs):
        raise ValueError("An array has the wrong shape, or a gap.")
