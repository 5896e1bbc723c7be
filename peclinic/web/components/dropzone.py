"""Taking files of any size, from the browser or from the import folder."""

import streamlit as st

from peclinic.clinic.intake.uploads import Upload, copy_in, importable
from peclinic.web.components import component, widgets
from peclinic.web.server import shared_state
from peclinic.web.server.settings import settings
from peclinic.web.session import identity


def dropzone(words: str, purpose: str) -> Upload:
    """What has arrived so far. A tab keeps an upload for each purpose, until `forget`."""
    key = f"upload-{purpose}"
    if key not in st.session_state:
        st.session_state[key] = Upload(identity.clinic())
    upload: Upload = st.session_state[key]
    shared_state.UPLOADS[upload.id] = upload
    data = {"words": words, "url": f"{settings().base}/upload/{upload.id}"}
    component("dropzone")(key=f"zone-{upload.id}", data=data, on_arrived_change=lambda: None)
    if settings().import_dir and st.button("From the import folder", icon=":material/folder_open:"):
        _from_folder(upload)
    return upload


def forget(purpose: str) -> None:
    if upload := st.session_state.pop(f"upload-{purpose}", None):
        upload.discard()


@st.dialog("From the import folder", width="medium")
def _from_folder(upload: Upload) -> None:
    folder = settings().import_dir
    with widgets.showing_errors():
        if folder and (names := importable(identity.clinic(), folder)):
            chosen = st.multiselect("Recordings, the latest first", names, select_all=False)
            if st.button("Load", type="primary", disabled=not chosen):
                with widgets.progress("Copying…") as report:
                    copy_in(upload, folder, chosen, report)
                st.rerun()
        else:
            widgets.notice("The import folder holds no recording.")
