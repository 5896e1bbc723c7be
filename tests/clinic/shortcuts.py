from peclinic.clinic.intake.imports import file_recording
from peclinic.clinic.intake.staging import stage
from peclinic.clinic.intake.uploads import Upload
from peclinic.clinic.records.deletion import delete_recording, purge
from peclinic.clinic.records.drafts import Field, find_draft
from peclinic.clinic.records.fingerprints import source_digests
from peclinic.clinic.records.reports import Series, Signing, list_reports, next_version
from peclinic.clinic.storage import schema


def signing_of(clinic, patient_id, series=Series(), **more):  # noqa: B008
    """What a clinician would see now."""
    earlier, field = list_reports(clinic, patient_id, series), Field(patient_id)
    digests, draft = (
        source_digests(clinic, patient_id, series.recording_id),
        find_draft(clinic, field),
    )
    return Signing(
        series, next_version(earlier), digests, {field: draft}, earlier[0].id if earlier else "",
        impression=draft.words if draft else "", plain_text="Secret", **more,
    )  # fmt: skip


def purge_recording(clinic, recording_id):
    delete_recording(clinic, recording_id)
    purge(clinic, (schema.recordings, recording_id))


def file_edf(clinic, name, content, visit):
    upload = Upload(clinic)
    try:
        upload.add(name, content)
        [staged], _ = stage(clinic, upload)
        return file_recording(clinic, staged, visit)
    finally:
        upload.discard()
