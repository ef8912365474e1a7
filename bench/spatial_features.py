"""Scores the features across electrodes that wearable-auto leaves out, beside those that it has.

    /usr/bin/python3 bench/spatial_features.py ../shared/data/eegmat ../shared/data/sam40

Each folder holds EDF files and a trials.csv with baseline rows. One person is held out at a time.
If the manifest has sessions, each person has a model, and one session is held out. The windows,
the calibration and the model are wearable-auto's own, in floating point and without its search.
It needs Debian's python3-mne, python3-pywt and python3-sklearn.
"""

import csv
import sys
from functools import cache
from pathlib import Path

import mne
import numpy as np
import pywt
from scipy import linalg, signal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.preprocessing import StandardScaler

RATE, WINDOW, HOP, BASELINE = 128, 512, 256, 30 * 128
NARROW_EDGES = [1, 4, 6, 8, 10, 13, 20, 30, 45]
WIDE_EDGES = [4, 8, 13, 30, 45]
L2, CLIP = 300, 1.25
FLOOR = 1e-6
ELECTRODES = {name.lower() for name in mne.channels.make_standard_montage("standard_1005").ch_names}


@cache
def cleaned(path):
    """The EEG channels in µV, at 128 Hz, without drift and mains."""
    raw = mne.io.read_raw_edf(path, verbose="error")
    eeg = [name for name in raw.ch_names if name.removeprefix("EEG ").lower() in ELECTRODES]
    samples = 1e6 * raw.get_data(eeg)
    samples = signal.resample_poly(samples - samples[:, :1], RATE, int(raw.info["sfreq"]), axis=1)
    samples = signal.sosfilt(signal.butter(2, 0.5, "high", fs=RATE, output="sos"), samples)
    return signal.lfilter(*signal.iirnotch(50, 30, RATE), samples)


def read_windows(folder):
    """The windows, and each one's person, session and label. A baseline's label is empty."""
    windows, facts = [], []
    with open(folder / "trials.csv", newline="") as manifest:
        for row in csv.DictReader(manifest):
            start, end = (RATE * int(row[key]) if row.get(key) else None for key in ("start", "end"))
            samples = cleaned(folder / row["file"])[:, start:end]
            if row["role"] == "baseline":
                samples = samples[:, :BASELINE]
            for first in range(0, samples.shape[1] - WINDOW + 1, HOP):
                windows.append(samples[:, first : first + WINDOW])
                facts.append((row["subject"], row.get("session", ""), row["label"]))
    return np.array(windows), *np.array(facts).T


def covariances(windows, edges):
    """Welch's estimate, by window, band, electrode and electrode."""
    hz, _, spectra = signal.stft(windows, RATE, nperseg=2 * RATE, boundary=None)
    bands = [spectra[:, :, (low <= hz) & (hz < high)] for low, high in zip(edges, edges[1:])]
    bands = [band.reshape(*windows.shape[:2], -1) for band in bands]
    return np.stack([(band @ band.conj().swapaxes(1, 2)).real for band in bands], axis=1)


def diagonal(matrices):
    return np.diagonal(matrices, axis1=-2, axis2=-1) + FLOOR


def upper(matrices, offset):
    return matrices[(..., *np.triu_indices(matrices.shape[-1], offset))]


def matrix_function(function, matrices):
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2)


def regularised(matrices):
    ridge = 0.01 * diagonal(matrices).mean(-1)[..., None, None]
    return matrices + ridge * np.eye(matrices.shape[-1])


def recipe_features(windows):
    slopes = np.diff(windows)
    activity, first, second = (part.var(-1) + FLOOR for part in (windows, slopes, np.diff(slopes)))
    levels = pywt.wavedec(windows, "db4", level=4)[1:]
    return np.hstack(
        [np.log(diagonal(covariances(windows, NARROW_EDGES))).reshape(len(windows), -1)]
        + [np.log((level**2).sum(-1) + FLOOR) for level in levels]
        + [np.log(activity), np.sqrt(first / activity), np.sqrt(second * activity) / first]
    )


def common_spatial_patterns(matrices, labels, train):
    """Log powers through the three filters that favour each class most, in each band."""
    shapes = regularised(matrices / diagonal(matrices).sum(-1)[..., None, None])
    means = np.array([shapes[train & (labels == label)].mean(0) for label in set(labels[train])])
    powers = []
    for band in range(matrices.shape[1]):
        for mean in means[:, band]:
            filters = linalg.eigh(mean, means[:, band].sum(0))[1][:, -3:]
            powers.append(diagonal(filters.T @ matrices[:, band] @ filters))
    return np.log(np.hstack(powers))


def report(folder):
    windows, people, sessions, labels = read_windows(folder)
    scored = labels != ""
    sittings = [(people == who) & (sessions == when) for who, when in set(zip(people, sessions))]

    def score(features_for):
        predicted = labels.copy()
        for held_out in sittings:
            pool = people == people[held_out][0] if sessions[0] else True
            train, test = scored & pool & ~held_out, scored & held_out
            features = features_for(train).reshape(len(windows), -1).copy()
            for sitting in sittings:
                features[sitting] -= features[sitting & ~scored].mean(0)
            inputs = StandardScaler().fit(features[train]).transform(features).clip(-CLIP, CLIP)
            model = LogisticRegression(C=1 / L2, class_weight="balanced", max_iter=1000)
            predicted[test] = model.fit(inputs[train], labels[train]).predict(inputs[test])
        return f"{balanced_accuracy_score(labels[scored], predicted[scored]):.3f}"

    matrices = covariances(windows, WIDE_EDGES)
    left, right = diagonal(matrices)[..., None], diagonal(matrices)[..., None, :]
    recentred = regularised(matrices)
    for sitting in sittings:
        whitener = matrix_function(lambda value: value**-0.5, recentred[sitting & ~scored].mean(0))
        recentred[sitting] = whitener @ recentred[sitting] @ whitener
    tangent = upper(matrix_function(np.log, recentred), 0)
    correlations = upper(matrices / np.sqrt(left * right), 1)
    bipolar = np.log(upper(left + right - 2 * matrices, 1))
    candidates = {
        "tangent space at the baseline": lambda train: tangent,
        "correlations": lambda train: correlations,
        "power of every bipolar pair": lambda train: bipolar,
        "common spatial patterns": lambda train: common_spatial_patterns(matrices, labels, train),
    }

    own = recipe_features(windows - windows.mean(1, keepdims=True))
    print(f"\n{folder.name}: balanced accuracy alone, and added to the recipe's features")
    print(f"{'the recipe':32}{score(lambda train: own)}")
    for name, features_for in candidates.items():
        added = score(lambda train: np.hstack([own, features_for(train).reshape(len(own), -1)]))
        print(f"{name:32}{score(features_for)}  {added}", flush=True)


for argument in sys.argv[1:]:
    report(Path(argument))
