"""Writes galvao.json: the features of galvao-knn by SciPy and PyWavelets, on generated signals.

Run it in this folder, with Debian's python3-scipy and python3-pywt.
"""

import json

import numpy as np
import pywt
from scipy import interpolate, signal, stats

from signals import generated_eeg

RATE = 128
CHANNELS = "AF3 AF4 F3 F4 F7 F8 FC5 FC6 O1 O2 P7 P8 T7 T8".split()
BANDS = {"gamma": (30, 45), "beta": (13, 30), "alpha": (8, 13)}


def envelope(x, outermost, compare):
    at = signal.argrelextrema(x, compare)[0]
    ends = outermost(x[0], x[at[0]]), outermost(x[-1], x[at[-1]])
    knots = np.r_[0, at, len(x) - 1], np.r_[ends[0], x[at], ends[1]]
    return interpolate.CubicSpline(*knots, bc_type="natural")(np.arange(len(x)))


def sift(x):
    for _ in range(6):
        mean = (envelope(x, max, np.greater) + envelope(x, min, np.less)) / 2
        settled = np.sum(mean**2) < 0.05 * np.sum(x**2)
        x = x - mean
        if settled:
            break
    return x


def mobility(x):
    return np.sqrt(np.var(np.diff(x)) / np.var(x))


def channel_features(raw, span):
    clean = signal.sosfilt(signal.butter(2, 0.5, "highpass", fs=RATE, output="sos"), raw - raw[0])
    clean = signal.lfilter(*signal.iirnotch(50, 30, fs=RATE), clean)
    details = pywt.wavedec(clean[span], "db4", level=3)[:0:-1]
    residue = clean[span]
    for (band, edges), detail in zip(BANDS.items(), details):
        x = signal.lfilter(signal.firwin(65, edges, pass_zero=False, fs=RATE), 1, clean)[span]
        mode = sift(residue)
        residue = residue - mode
        yield band, "activity", np.var(x)
        yield band, "mobility", mobility(x)
        yield band, "complexity", mobility(np.diff(x)) / mobility(x)
        yield band, "spectralEntropy", stats.entropy(np.abs(np.fft.rfft(x)) ** 2, base=2)
        for name, part in ("wavelet", detail), ("imf", mode):
            yield band, name + "Energy", np.sum(part**2)
            yield band, name + "Entropy", stats.entropy(part**2, base=2)


def window_features(window):
    span = slice(256 * window, 256 * window + 512)
    every = {
        (channel, band, name): value
        for index, channel in enumerate(CHANNELS)
        for band, name, value in channel_features(generated_eeg(index, 1024), span)
    }
    row = {".".join(key): value for key, value in every.items() if key[2] != "spectralEntropy"}
    for left, right in zip(CHANNELS[::2], CHANNELS[1::2]):
        for (channel, band, name), value in every.items():
            if channel == left and band == "alpha" and name != "complexity":
                row[f"{left}-{right}.alpha.{name}"] = value - every[right, band, name]
    return row


rows = [window_features(window) for window in range(3)]
with open("galvao.json", "w") as file:
    columns = {name: [float(f"{row[name]:.12g}") for row in rows] for name in rows[0]}
    lines = (f"{json.dumps(name)}: {json.dumps(values)}" for name, values in columns.items())
    file.write("{\n" + ",\n".join(lines) + "\n}\n")
