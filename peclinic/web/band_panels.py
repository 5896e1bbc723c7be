"""Building the hospital's own band."""

import streamlit as st

from peclinic import text
from peclinic.analysis.bands import FEWEST_CONTROLS
from peclinic.analysis.controls import build_band, list_controls
from peclinic.analysis.sets import TABLE_NAME
from peclinic.clinic.catalogues import BANDS, LONGEST_NAME
from peclinic.clinic.imports import Upload
from peclinic.errors import InputError
from peclinic.web import session, widgets


def band_builder() -> None:
    st.caption(
        f"One recording for each healthy person, awake with eyes closed, at least 150 s long. At "
        f"least {FEWEST_CONTROLS} people are needed, and 30 or more give a narrower band. To give "
        f"ages or several files a person, add a {TABLE_NAME} with the columns file, person and "
        "age. Only summary values are kept, not the recordings."
    )
    attempt = st.session_state.get("new_band", "")
    name = st.text_input(
        "Name of the band", max_chars=LONGEST_NAME, width=380, key=f"band-name-{attempt}"
    )
    files = st.file_uploader(
        "Control recordings", accept_multiple_files=True, key=f"controls-{attempt}"
    )
    if not st.button("Build the band", type="primary", disabled=not files):
        return
    clinic, name = session.clinic(), text.printable(name)
    with widgets.showing_errors():
        BANDS.check_name(clinic, name)
        upload = Upload(clinic, [(file.name, file) for file in files])
        bar = st.progress(0.0)
        try:
            if len({path.parent for path in upload.paths}) > 1:
                raise InputError("Two of the files have the same name. Give each its own.")
            controls = list_controls(upload.paths[0].parent)
            band, problems = build_band(
                name, controls, lambda done: bar.progress(done, "Measuring…")
            )
        finally:
            bar.empty()
            upload.discard()
        st.session_state.new_band = BANDS.add(clinic, band)
        session.say(
            f"Built {name} from {len(band.controls)} people. "
            "Look it over, then choose Use for all patients."
        )
        if problems:
            session.say("\n".join(["Left out:", *problems]), "warning")
        st.rerun()
