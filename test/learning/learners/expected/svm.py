"""Writes svm.json: synthetic data, and what scikit-learn's SVMs make of it."""

import base64
import json
from pathlib import Path

import numpy as np
import sklearn
from sklearn.svm import SVC, SVR, LinearSVC

TRAIN, TEST, WIDTH, LISTED = 300, 200, 7, 12

random = np.random.default_rng(2)
levels = np.clip(np.round(128 + 32 * random.normal(size=(TRAIN + TEST, WIDTH))), 0, 255)
x = (levels - 128) / 32
signal = x[:, 0] - x[:, 1] / 2 + x[:, 2] * x[:, 3] / 2 + random.normal(0, 0.4, len(x))
rating_levels = np.clip(np.round(128 + 32 * signal), 0, 255)
ratings, classes = rating_levels / 255, np.digitize(signal, [0, 1.2])
train, test = x[:TRAIN], x[TRAIN:]


def case(settings):
    shared = {
        "kernel": settings["kernel"].replace("polynomial", "poly"),
        "C": settings.get("c", 1),
        "gamma": settings.get("gamma", "auto"),
        "degree": settings.get("degree", 3),
        "coef0": settings.get("coef0", 1),
        "tol": 1e-6,
    }
    svr = SVR(epsilon=settings.get("epsilon", 0.05), **shared).fit(train, ratings[:TRAIN])
    svc = SVC(class_weight=settings.get("classWeight"), decision_function_shape="ovo", **shared)
    svc.fit(train, classes[:TRAIN])
    listed = test[:LISTED]
    return {
        "settings": settings,
        "decisions": np.column_stack([svr.predict(listed), svc.decision_function(listed)])
        .round(4)
        .tolist(),
        "classes": "".join(map(str, svc.predict(test))),
    }


def squared_weights(first, second):
    rows = np.isin(classes[:TRAIN], [first, second])
    machine = LinearSVC(loss="hinge", C=0.1, tol=1e-6, max_iter=10**6, random_state=0)
    return machine.fit(train[rows], classes[:TRAIN][rows]).coef_[0] ** 2


def encoded(values):
    return base64.b64encode(values.astype(np.uint8).tobytes()).decode()


results = {
    "scikitLearn": sklearn.__version__,
    "data": {
        "trainCount": TRAIN,
        "inputs": encoded(levels),
        "ratings": encoded(rating_levels),
        "classes": encoded(classes),
    },
    "cases": [
        case({"kernel": "linear"}),
        case({"kernel": "polynomial"}),
        case({"kernel": "polynomial", "degree": 2, "gamma": 0.3, "coef0": 0, "c": 0.5}),
        case({"kernel": "polynomial", "degree": 5}),
        case({"kernel": "rbf"}),
        case({"kernel": "rbf", "gamma": 0.05, "c": 10, "epsilon": 0.1, "classWeight": "balanced"}),
    ],
    "squaredWeights": sum(squared_weights(*pair) for pair in [(0, 1), (0, 2), (1, 2)])
    .round(4)
    .tolist(),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(results) + "\n")
