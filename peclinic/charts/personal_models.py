"""The figures of whichever method was fitted."""

from peclinic.charts.figure import Figure
from peclinic.charts.prediction import prediction_figures
from peclinic.charts.three_states import states_figures
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.result_files import Fitted
from peclinic.classifiers.personal.three_states import ThreeStates


def fitted_figures(result: Fitted) -> list[Figure]:
    if isinstance(result, ThreeStates):
        return states_figures(result)
    return prediction_figures(result) if isinstance(result, Prediction) else []
