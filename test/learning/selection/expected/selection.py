"""Writes selection.json: synthetic data, and what scikit-learn and SciPy make of it."""

import base64
import json
from pathlib import Path

import numpy as np
import scipy
import sklearn
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.feature_selection import RFE
from sklearn.svm import LinearSVC

ROWS, WIDTH, C, COMPONENTS, LISTED = 240, 16, 0.1, 5, 6

random = np.random.default_rng(3)
mixed = random.normal(size=(ROWS, WIDTH)) @ (np.eye(WIDTH) + random.normal(0, 0.2, (WIDTH, WIDTH)))
levels = np.clip(np.round(128 + 32 * mixed / mixed.std(axis=0)), 0, 255)
x = (levels - 128) / 32
signal = x @ random.permutation(0.8 ** np.arange(WIDTH)) + random.normal(0, 0.5, ROWS)
classes = signal > 0.3

machine = LinearSVC(loss="hinge", C=C, tol=1e-8, max_iter=10**6, random_state=0)
pca = PCA(COMPONENTS, whiten=True, svd_solver="full").fit(x)
largest = pca.components_[np.arange(COMPONENTS), np.abs(pca.components_).argmax(axis=1)]


def encoded(values):
    return base64.b64encode(values.astype(np.uint8).tobytes()).decode()


def paired(count, shift):
    a, b = random.normal(shift, 1, count).round(2), random.normal(0, 1, count).round(2)
    t, p = stats.ttest_rel(a, b)
    return {"a": a.tolist(), "b": b.tolist(), "t": t, "p": p}


results = {
    "scikitLearn": sklearn.__version__,
    "scipy": scipy.__version__,
    "inputs": encoded(levels),
    "classes": encoded(classes),
    "c": C,
    "ranking": RFE(machine, n_features_to_select=1).fit(x, classes).ranking_.tolist(),
    "components": (pca.transform(x[:LISTED]) * np.sign(largest)).round(6).tolist(),
    "tails": [
        [t, degrees, 2 * stats.t.sf(t, degrees)]
        for degrees in [1, 2, 3, 4, 9, 39, 500]
        for t in [0, 0.3, 2.1, 3.4, 12, 40]
    ],
    "paired": [paired(2, 1), paired(5, -2), paired(10, 0.3)],
}
Path(__file__).with_suffix(".json").write_text(json.dumps(results) + "\n")
