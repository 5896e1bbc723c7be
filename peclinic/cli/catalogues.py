"""The `select` and `list` actions, which bands and models share."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from peclinic.clinic.records.catalogues import SHIPPED, Catalogue, Entry
from peclinic.clinic.storage.database import opened


def select_or_list(
    arguments: Namespace, catalogue: Catalogue[Entry], read: Callable[[Path], Entry]
) -> int:
    with opened(arguments.data_dir) as clinic:
        if arguments.action == "select":
            known = {SHIPPED: SHIPPED} | {
                name: key for key, name in catalogue.names(clinic).items()
            }
            wanted = arguments.wanted
            catalogue.select(clinic, known.get(wanted) or catalogue.add(clinic, read(Path(wanted))))
        for key, name in catalogue.names(clinic).items():
            print("*" if key == catalogue.selected_id(clinic) else " ", name)
    return 0
