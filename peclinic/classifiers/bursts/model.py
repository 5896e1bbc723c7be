"""The file of the burst detector. Its kind is `discharges` in files and commands."""

from peclinic.classifiers.bursts.features import FEATURES, FIELD, PROFILE
from peclinic.classifiers.discharge_models import model_format

BURSTS = model_format("discharges", PROFILE, FEATURES, FIELD)
