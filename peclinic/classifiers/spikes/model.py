"""The file of the spike detector. Its evidence is the network's odds for one transient."""

from peclinic.classifiers.derivations import PASS_BAND
from peclinic.classifiers.discharge_models import model_format
from peclinic.classifiers.spikes.criteria import CRITERIA
from peclinic.classifiers.spikes.features import FEATURES

SPIKES = model_format("spikes", PASS_BAND, FEATURES, CRITERIA)
