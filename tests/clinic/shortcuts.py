from peclinic.clinic.records.deletion import delete_recording, purge
from peclinic.clinic.records.drafts import find_draft
from peclinic.clinic.records.fingerprints import data_fingerprint
from peclinic.clinic.records.reports import Signing, list_reports
from peclinic.clinic.storage import schema


def signing_of(clinic, patient_id):
    """What a clinician would see now."""
    earlier, draft = list_reports(clinic, patient_id), find_draft(clinic, patient_id)
    replaces, impression = earlier[0].id if earlier else "", draft.impression if draft else ""
    fingerprint = data_fingerprint(clinic, patient_id)
    return Signing(len(earlier) + 1, fingerprint, draft, replaces, impression, "Secret")


def purge_recording(clinic, recording_id):
    delete_recording(clinic, recording_id)
    purge(clinic, (schema.recordings, recording_id))
