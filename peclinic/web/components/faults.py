"""Excluding electrodes, and the button that does so for a faulty one."""

from collections.abc import Collection

from peclinic import text
from peclinic.analysis.studies import Study
from peclinic.clinic.intake.jobs import analyse_again
from peclinic.clinic.records.recordings import exclude_electrodes
from peclinic.clinic.storage.database import Clinic
from peclinic.web.components import widgets
from peclinic.web.session import messages


def exclude(clinic: Clinic, study: Study, electrodes: Collection[str]) -> None:
    exclude_electrodes(clinic, study.id, list(electrodes), study.excluded_electrodes)
    analyse_again(clinic, [study])


def exclude_button(study: Study, electrodes: Collection[str], key: str) -> None:
    widgets.change_button(
        f"Exclude {text.listed(electrodes)}",
        key=key,
        type="tertiary",
        help="From this recording only. To take it back, see Excluded electrodes on Treatment.",
        on_click=messages.attempt,
        args=(exclude, study, sorted({*study.excluded_electrodes, *electrodes})),
    )
