"""Writes networks.json: synthetic data, and what scikit-learn learns from it."""

import json
import warnings
from pathlib import Path

import numpy as np
import sklearn
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.neural_network import MLPClassifier, MLPRegressor

TRAINING_ROWS, ROWS = 400, 700
L2 = 3.0
HIDDEN, EPOCHS, BATCH, RATE = [32, 16], 60, 40, 0.003

random = np.random.RandomState(1)
sources = random.randn(ROWS, 4)
correlated = 0.9 * sources[:, 0] + 0.2 * random.randn(ROWS) + 0.5
columns = [*sources.T, correlated, sources[:, 1], np.full(ROWS, 0.25)]  # a twin and a constant
levels = np.clip(np.round(32 * np.column_stack(columns)), -128, 127).astype(int)
x = levels / 32


def noisy(values):
    return values + 0.2 * random.randn(ROWS)


# The products are beyond a linear model, so that a network has something more to find.
percent = np.clip(np.round(50 + 9 * noisy(x[:, 0] + x[:, 1] * x[:, 2])), 0, 100).astype(int)
two = (noisy(x[:, 0] * x[:, 3] + 0.5 * x[:, 1]) > 0.5).astype(int)
three = np.digitize(noisy(x[:, 2] + np.abs(x[:, 0])), [0.0, 0.9])
rating = percent / 100
train, test = slice(TRAINING_ROWS), slice(TRAINING_ROWS, None)


def coefficients(model, truth):
    model.fit(x[train], truth[train])
    rows = np.column_stack([np.atleast_2d(model.coef_), np.atleast_1d(model.intercept_)])
    return rows.round(7).tolist()


def logistic(truth, class_weight):
    model = LogisticRegression(C=1 / L2, class_weight=class_weight, solver="newton-cg", tol=1e-6)
    return coefficients(model, truth)


def held_out(kind, truth, score):
    """The mean over twenty seeds."""
    settings = dict(alpha=0, batch_size=BATCH, learning_rate_init=RATE, max_iter=EPOCHS)
    models = [kind(HIDDEN, **settings, n_iter_no_change=EPOCHS, random_state=s) for s in range(20)]
    answers = [model.fit(x[train], truth[train]).predict(x[test]) for model in models]
    return round(float(np.mean([score(answer, truth[test]) for answer in answers])), 4)


def pcc(left, right):
    return np.corrcoef(left, right)[0, 1]


def accuracy(left, right):
    return np.mean(left == right)


warnings.simplefilter("ignore", ConvergenceWarning)
expected = {
    "scikitLearn": sklearn.__version__,
    "trainingRows": TRAINING_ROWS,
    "levels": levels.tolist(),
    "percent": percent.tolist(),
    "two": two.tolist(),
    "three": three.tolist(),
    "linear": {
        "l2": L2,
        "ridge": coefficients(Ridge(alpha=L2), rating),
        "equal": {"two": logistic(two, None), "three": logistic(three, None)},
        "balanced": {"two": logistic(two, "balanced"), "three": logistic(three, "balanced")},
    },
    "mlp": {
        "settings": {"hidden": HIDDEN, "epochs": EPOCHS, "batchSize": BATCH, "learningRate": RATE},
        # eegforge learns a rating as a z-score.
        "rating": held_out(MLPRegressor, (rating - rating[train].mean()) / rating[train].std(), pcc),
        "two": held_out(MLPClassifier, two, accuracy),
        "three": held_out(MLPClassifier, three, accuracy),
    },
}
Path(__file__).with_suffix(".json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")
