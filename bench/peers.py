"""The Python side of bench/host.ts: python3 bench/peers.py FOLDER

It does the job in FOLDER/job.json on the arrays beside it, and prints what it found as JSON.
"""

import json
import sys
import time
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal, stats
from sklearn.ensemble import RandomForestRegressor
from sklearn.neighbors import NearestNeighbors

RATE, WINDOW, HOP, TAPS = 128, 512, 256, 65
# Edges in Hz, and the wavelet level that holds the band.
BANDS = {"alpha": (8, 13, 3), "beta": (13, 30, 2), "gamma": (30, 45, 1)}
CLEANING = np.vstack([
    signal.butter(2, 0.5, "highpass", fs=RATE, output="sos"),
    np.concatenate(signal.iirnotch(50, 30, fs=RATE)),
])
FILTERS = np.array([signal.firwin(TAPS, band[:2], pass_zero=False, fs=RATE) for band in BANDS.values()])

folder = Path(sys.argv[1])
job = json.loads((folder / "job.json").read_text())


def array(name, dtype, *shape):
    return np.fromfile(folder / name, dtype).reshape(-1, *shape)


def timed(work):
    """Wall seconds, processor seconds of this process, and the result."""
    wall, processor = time.perf_counter(), time.process_time()
    result = work()
    return {"wall": time.perf_counter() - wall, "processor": time.process_time() - processor}, result


def neighbours():
    rows, queries = (array(name, job["stored"], job["width"]).astype(job["as"]) for name in ("rows", "queries"))
    search = NearestNeighbors(n_neighbors=1, algorithm="brute", metric="manhattan", n_jobs=job["threads"]).fit(rows)
    cost, (distances, _) = timed(lambda: search.kneighbors(queries))
    return {**cost, "values": distances[:, 0].tolist()}


def forest():
    rows, queries = (array(name, "uint8", job["width"]).astype("float32") for name in ("rows", "queries"))
    model = RandomForestRegressor(n_jobs=job["threads"], random_state=1, **job["settings"])
    cost, _ = timed(lambda: model.fit(rows, array("ratings", "float64")))
    return {**cost, "values": model.predict(queries).tolist()}


def windows(signals, length=WINDOW):
    return sliding_window_view(signals, length, axis=-1)[..., ::HOP, :]


def dot(a, b):
    return np.einsum("...i,...i->...", a, b)


class Usual:
    """The libraries' own function for each step."""

    @staticmethod
    def bands(clean):
        return (signal.lfilter(taps, 1, clean) for taps in FILTERS)

    @staticmethod
    def variance(parts):
        return parts.var(-1)

    @staticmethod
    def entropy(powers):
        return stats.entropy(powers, base=2, axis=-1)


class Tuned:
    """The bands share one FFT of the whole trial, and sums take one pass with no copy."""

    @staticmethod
    def bands(clean):
        spectrum = fft.rfft(clean, PADDED)
        return (fft.irfft(spectrum * response, PADDED)[:, : clean.shape[1]] for response in RESPONSES)

    @staticmethod
    def variance(parts):
        length = parts.shape[-1]
        return dot(parts, parts) / length - (parts.sum(-1) / length) ** 2

    @staticmethod
    def entropy(powers):
        total = powers.sum(-1)
        return np.log2(total) - dot(powers, np.log(powers)) / np.log(2) / total


def trial_features(trial):
    """Each filter runs once over the whole trial, and all channels and windows go in one call."""
    started = time.process_time()
    samples = TRIALS[trial % len(TRIALS)]
    clean = signal.sosfilt(CLEANING, samples - samples[:, :1])
    steps = Tuned if job["tuned"] else Usual
    details = pywt.wavedec(windows(clean), "db4", level=3)
    found = {}
    for (band, (_, _, level)), filtered in zip(BANDS.items(), steps.bands(clean)):
        slopes = np.diff(filtered)
        activity, slope, bend = (
            steps.variance(windows(series, WINDOW - order))
            for order, series in enumerate([filtered, slopes, np.diff(slopes)])
        )
        powers = details[-level] ** 2
        found[f"{band}.activity"] = activity
        found[f"{band}.mobility"] = np.sqrt(slope / activity)
        found[f"{band}.complexity"] = np.sqrt(bend * activity) / slope
        found[f"{band}.waveletEnergy"] = powers.sum(-1)
        found[f"{band}.waveletEntropy"] = steps.entropy(powers)
        if band == "alpha":
            bins = fft.rfft(windows(filtered[PAIRED]))
            found["alpha.spectralEntropy"] = np.zeros_like(activity)
            found["alpha.spectralEntropy"][PAIRED] = steps.entropy(bins.real**2 + bins.imag**2)
    columns = [
        found[name][places[0]] - found[name][places[1]] if len(places) == 2 else found[name][places[0]]
        for places, name in COLUMNS
    ]
    return np.array(columns).T, time.process_time() - started


def features():
    global TRIALS, PADDED, RESPONSES, COLUMNS, PAIRED
    TRIALS = array("samples", "float64", len(job["channels"]), job["length"])
    PADDED = fft.next_fast_len(job["length"] + TAPS - 1, real=True)
    RESPONSES = fft.rfft(FILTERS, PADDED)
    COLUMNS = [
        ([job["channels"].index(channel) for channel in place.split("-")], name)
        for place, name in (column.split(".", 1) for column in job["columns"])
    ]
    PAIRED = sorted({place for places, _ in COLUMNS if len(places) == 2 for place in places})
    with get_context("fork").Pool(job["threads"]) as pool:
        cost, results = timed(lambda: pool.map(trial_features, range(job["trials"])))
    cost["processor"] += sum(seconds for _, seconds in results)
    return {**cost, "values": results[0][0].ravel().tolist()}


print(json.dumps({"neighbours": neighbours, "forest": forest, "features": features}[job["kind"]]()))
