from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from peclinic.analysis.studies import Study
from peclinic.classifiers.personal.prediction_result import Prediction
from peclinic.classifiers.personal.result_files import fitted_from_json, fitted_to_json, read_fitted
from peclinic.classifiers.personal.state_epochs import Person
from peclinic.classifiers.personal.statistics import anova_with_scheffe, predict_held_out
from peclinic.classifiers.personal.three_states import ThreeStates, fit_states, label_states
from peclinic.cli import main
from peclinic.eeg.formats.reading import open_recording
from peclinic.eeg.marks import Mark, MarkKind
from peclinic.errors import InputError
from tests.edf_files import Signal, write_edf
from tests.shortcuts import read_csv

ONSETS = range(30, 570, 60)


def test_scheffe_s_test_agrees_with_the_worked_example_of_ouyang_s_table_1():
    """60 epochs a state and a mean square of 0.0005. The paper rounds its means to 0.001."""
    spread = stats.zscore(np.arange(60.0), ddof=1) * 0.0005**0.5
    overall, pairs = anova_with_scheffe([mean + spread for mean in (0.558, 0.515, 0.435)])
    assert overall.statistic == pytest.approx(462.0, rel=0.025)
    assert [pair.statistic for pair in pairs] == pytest.approx([55.89, 461.18, 195.98], rel=0.025)


def test_f_agrees_with_scipy_and_scheffe_s_p_with_its_definition():
    groups = [np.array(g, float) for g in ([1, 2, 3], [2, 3, 4, 5, 6], [7, 8, 9, 10])]
    overall, [first_two, *_] = anova_with_scheffe(groups)
    assert (overall.statistic, overall.p) == pytest.approx(tuple(stats.f_oneway(*groups)))
    by_hand = (4 - 2) ** 2 / ((2 + 10 + 5) / 9 * (1 / 3 + 1 / 5)) / 2
    assert (first_two.statistic, first_two.p) == pytest.approx((by_hand, stats.f.sf(by_hand, 2, 9)))


@given(st.integers(0, 30))
def test_the_discriminants_agree_with_scikit_learn(seed):
    labels, groups = np.tile([0, 1, 2], 8), np.arange(8).repeat(3)
    x = np.random.default_rng(seed).normal(size=(24, 5)) + 0.5 * labels[:, None]
    theirs = cross_val_predict(
        LinearDiscriminantAnalysis(), x, labels, groups=groups, cv=LeaveOneGroupOut()
    )
    assert predict_held_out(x, labels[None], groups, 3)[0].tolist() == theirs.tolist()


def patient(tmp_path, resting, planted):
    t, row = np.arange(600 * 256) / 256, resting[4:6].flatten()
    for onset in ONSETS if planted else ():
        row += 25 * np.sin(2 * np.pi * 6 * t) * (abs(t - onset + 1) < 1)
        row += 300 * np.sin(2 * np.pi * 3 * t) * (abs(t - onset - 2) < 2)
    recording = open_recording(write_edf(tmp_path / "a.edf", [Signal("C3", row)]))
    return Study("a.edf", recording, tuple(Mark(MarkKind.SEIZURE, onset, 4) for onset in ONSETS))


def test_planted_states_are_told_apart_stored_and_used(tmp_path, resting):
    study = patient(tmp_path, resting, planted=True)
    result = fit_states([Person("", [study])], "C3")
    assert result.score.accuracy > 0.9
    assert not result.is_chance
    stored = fitted_from_json(ThreeStates, fitted_to_json(result))
    assert (stored.headline, stored.tables) == (result.headline, result.tables)
    words = label_states(stored, study).words
    assert words[13:17] == ["seizure-free", "pre-seizure", "seizure", "seizure"]
    with pytest.raises(InputError, match="not a PE Clinic prediction file"):
        fitted_from_json(Prediction, fitted_to_json(result))
    with pytest.raises(InputError, match="damaged"):
        fitted_from_json(
            ThreeStates, fitted_to_json(result).replace('"weights":[', '"weights":[[1],')
        )


def test_without_a_difference_it_says_chance(tmp_path, resting):
    result = fit_states([Person("", [patient(tmp_path, resting, planted=False)])], "C3")
    assert "no better than chance" in result.headline


def test_it_says_what_it_needs(tmp_path, resting):
    study = patient(tmp_path, resting, planted=False)
    spoiled = replace(study, marks=(*study.marks[:5], Mark(MarkKind.ARTIFACT, 89, 0.5)))
    with pytest.raises(InputError, match=r"needs 5 marked seizures .* this patient has 4"):
        fit_states([Person("", [spoiled])], "C3")
    assert len(fit_states([Person("", [study, study])], "C3").entropies) == len(ONSETS)
    with pytest.raises(InputError, match="the group has 9, and 4 without"):
        fit_states([Person("", [spoiled]), Person("", [study])], "C3")


def test_the_command_scores_the_real_set_by_patient_and_labels_a_recording(
    real_eeg, tmp_path, capsys
):
    folder, model = real_eeg("onsets"), tmp_path / "states.json"
    assert main(["states", "fit", str(folder), "--out", str(model)]) == 0
    printed = capsys.readouterr().out
    assert "57 seizures of 13 patients" in printed
    assert "| chb24 | 11 |" in printed
    assert np.sum(read_fitted(ThreeStates, model).score.confusion, axis=1).tolist() == [57] * 3
    file = str(folder / "chb01_03.edf")
    assert main(["states", "label", file, "--model", str(model), "--out", str(tmp_path)]) == 0
    assert len(read_csv(tmp_path / "chb01_03_states.csv")) == 55
