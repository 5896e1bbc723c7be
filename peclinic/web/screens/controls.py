"""Building the hospital's own band."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import streamlit as st

from peclinic import text
from peclinic.analysis.bands import FEWEST_CONTROLS
from peclinic.clinic.accounts.access import Role
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.catalogues import BANDS, LONGEST_NAME
from peclinic.errors import InputError
from peclinic.training.bands import build_band, list_controls, not_taken
from peclinic.training.datasets import TABLE_NAME
from peclinic.web.components import widgets
from peclinic.web.components.dropzone import dropzone, forget
from peclinic.web.session import identity, messages


@contextmanager
def _in_one_folder(upload: Upload) -> Iterator[Path]:
    """Lay the files side by side, those of an archive too."""
    paths = [path for each in upload.paths for path in upload.unpacked(each)]
    if len({path.name.lower() for path in paths}) < len(paths):
        raise InputError("Two of the files have the same name. Give each its own.")
    with TemporaryDirectory(dir=upload.folder) as folder:
        for path in paths:
            (Path(folder) / path.name).symlink_to(path)
        yield Path(folder)


def band_builder() -> None:
    if identity.user().role is not Role.ADMINISTRATOR:
        st.caption("An administrator can build one from recordings of healthy people.")
        return
    st.caption(
        f"One recording for each healthy person, awake with eyes closed, at least 150 s long. At "
        f"least {FEWEST_CONTROLS} people are needed, and 30 or more give a narrower band. To give "
        f"ages, open eyes or several files a person, add a {TABLE_NAME} with the columns file, "
        "person, age and eyes. Only summary values are kept, not the recordings."
    )
    attempt = st.session_state.get("new_band", "")
    name = st.text_input(
        "Name of the band", max_chars=LONGEST_NAME, width=380, key=f"band-name-{attempt}"
    )
    upload = dropzone("or drop the control recordings here. They can be zipped", "controls")
    with st.container(horizontal=True, vertical_alignment="center"):
        build = st.button("Build the band", type="primary", disabled=not upload.paths)
        if upload.paths:
            st.button("Clear", on_click=forget, args=("controls",))
            widgets.plain(text.listed((path.name for path in upload.paths), 12), "muted")
    if not build:
        return
    clinic, name = identity.clinic(), text.printable(name)
    with widgets.showing_errors():
        BANDS.check_name(clinic, name)
        with widgets.progress("Measuring…") as report, _in_one_folder(upload) as folder:
            left_out = not_taken(folder)
            try:
                band, problems = build_band(name, list_controls(folder), report)
            except InputError as error:
                raise InputError("\n".join([str(error), *left_out])) from error
        forget("controls")
        st.session_state.new_band = BANDS.add(clinic, band)
        messages.say(
            f"Built {name} from {len(band.controls)} people. "
            "Look it over, then choose Use for all patients."
        )
        if left_out or problems:
            messages.say("\n".join(["Left out:", *left_out, *problems]), "warning")
        st.rerun()
