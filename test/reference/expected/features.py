"""Writes features.json: the other papers' features by SciPy, PyWavelets and NumPy.

Run it in this folder, with Debian's python3-scipy and python3-pywt. The recipe that asks for the
same is EVERY_FEATURE in test/pipeline/features/recipes.ts.
"""

import json

import numpy as np
import pywt
from scipy import signal, stats

from signals import generated_eeg

RATE = 128
CHANNELS = ["F3", "F4", "Cz"]
BANDS = {"gamma": (32, 45), "beta": (16, 32), "alpha": (8, 16), "theta": (4, 8)}


def higuchi(x, kmax=32):
    def length(k):
        curves = (x[m::k] for m in range(k))
        return np.mean([np.abs(np.diff(c)).sum() * (len(x) - 1) / ((len(c) - 1) * k) / k for c in curves])

    ks = np.arange(1, kmax + 1)
    return np.polyfit(np.log(1 / ks), np.log([length(k) for k in ks]), 1)[0]


def shape_features(x):
    yield "differentialEntropy", stats.norm(scale=np.std(x)).entropy()
    pieces = x[: len(x) // 10 * 10].reshape(10, -1)
    yield "timeEntropy", np.mean(stats.entropy(pieces**2, base=2, axis=1))
    yield "oscillation", len(x) / (len(signal.argrelmax(x)[0]) + len(signal.argrelmin(x)[0]))
    yield "higuchi", higuchi(x)


def butterworth(clean, edges, span):
    """From rest, as far before the window as the slowest pole needs to decay to a thousandth."""
    sections = signal.butter(3, edges, "bandpass", fs=RATE, output="sos")
    lead = int(np.ceil(np.log(1e-3) / np.log(np.abs(signal.sos2zpk(sections)[1]).max())))
    return signal.sosfilt(sections, clean[span.start - lead : span.stop])[lead:]


def channel_features(clean, span):
    window = clean[span]
    yield from shape_features(window)
    details = pywt.wavedec(window, "db4", level=4)[:0:-1]
    hertz, density = signal.welch(window, RATE, "hann", 256, 128, detrend=False)
    frame_hertz, _, frames = signal.spectrogram(window, RATE, "hann", 128, 0, detrend=False)
    for (band, (low, high)), detail in zip(BANDS.items(), details):
        for name, value in shape_features(butterworth(clean, (low, high), span)):
            yield f"{band}.{name}", value
        yield f"{band}.waveletRawEntropy", -np.sum(detail**2 * np.log(detail**2))
        yield f"{band}.welchPower", density[(low <= hertz) & (hertz < high)].sum() * hertz[1]
        in_band = frames[(low <= frame_hertz) & (frame_hertz < high)]
        yield f"{band}.stftPower", in_band.sum(axis=0).mean() * frame_hertz[1]


raw = np.array([generated_eeg(index, 1024) for index in range(len(CHANNELS))])
clean = signal.sosfilt(signal.butter(2, 0.5, "highpass", fs=RATE, output="sos"), raw - raw[:, :1])
clean -= clean.mean(axis=0)
left, right, middle = (dict(channel_features(samples, slice(512, 1024))) for samples in clean)
columns = {}
for name in left:
    for place, value in ("F3", left[name]), ("F4", right[name]), ("Cz", middle[name]):
        columns[f"{place}.{name}"] = value
    if name.startswith("alpha."):
        columns[f"F3-F4.{name}"] = left[name] - right[name]
        columns[f"F3/F4.{name}"] = left[name] / right[name]
with open("features.json", "w") as file:
    json.dump({name: float(f"{value:.12g}") for name, value in columns.items()}, file, indent=2)
    file.write("\n")
