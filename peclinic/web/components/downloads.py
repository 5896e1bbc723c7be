"""Downloads of patients' data. Each is made on the click, and audited before it leaves."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from peclinic.clinic.accounts.access import note_access
from peclinic.web.session import identity


def download(
    label: str, file_name: str, make: Callable[[], bytes], audited_as: str = "", **options: Any
) -> None:
    """Show a download button. A `file_name` that tells the patient needs another `audited_as`."""
    clinic, patient_id = identity.clinic(), st.session_state.get("patient_on_screen")

    def audited() -> bytes:
        note_access(clinic, "exported", patient_id, audited_as or file_name)
        return make()

    st.download_button(
        label, audited, file_name, on_click="ignore", icon=":material/download:", **options
    )
