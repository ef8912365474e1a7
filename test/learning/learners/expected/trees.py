"""Writes trees.json: synthetic data, and what scikit-learn's trees make of it."""

import base64
import json
from pathlib import Path

import numpy as np
import sklearn
from sklearn.ensemble import GradientBoostingRegressor, RandomForestClassifier, RandomForestRegressor
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor

TRAIN, TEST, WIDTH, LISTED = 400, 400, 9, 60

random = np.random.default_rng(1)
levels = np.clip(np.round(128 + 32 * random.normal(size=(TRAIN + TEST, WIDTH))), 0, 255)
x = (levels - 128) / 32
signal = x[:, 0] + np.sin(2 * x[:, 1]) + x[:, 2] * x[:, 3] / 2 + random.normal(0, 0.3, len(x))
rating_levels = np.clip(np.round(128 + 32 * signal), 0, 255)
ratings, classes = rating_levels / 255, np.digitize(signal, [-0.6, 0.6])


def exact(model, y):
    """The seed only breaks ties between splits, so a result that ignores it has none that matter."""
    runs = [
        model.set_params(random_state=seed).fit(x[:TRAIN], y[:TRAIN]).predict(x[TRAIN:][:LISTED])
        for seed in range(8)
    ]
    assert np.allclose(runs, runs[0]), model
    return np.round(runs[0], 6).tolist()


def held_out(model, y, score):
    runs = [
        model.set_params(random_state=seed).fit(x[:TRAIN], y[:TRAIN]).predict(x[TRAIN:])
        for seed in range(5)
    ]
    return round(np.mean([score(run, y[TRAIN:]) for run in runs]), 4)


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
    "treeRatings": exact(DecisionTreeRegressor(max_depth=6, min_samples_leaf=8), ratings),
    "treeClasses": exact(DecisionTreeClassifier(max_depth=4, min_samples_leaf=15), classes),
    "bestFirst": exact(DecisionTreeRegressor(max_leaf_nodes=12), ratings),
    "stumps": exact(GradientBoostingRegressor(max_depth=1, learning_rate=0.5), ratings),
    "boosted": exact(GradientBoostingRegressor(min_samples_leaf=10), ratings),
    "forestRmse": held_out(
        RandomForestRegressor(500, max_features=WIDTH // 3),
        ratings,
        lambda a, b: np.sqrt(np.mean((a - b) ** 2)),
    ),
    "forestAccuracy": held_out(RandomForestClassifier(500), classes, lambda a, b: np.mean(a == b)),
}
Path(__file__).with_suffix(".json").write_text(json.dumps(results) + "\n")
