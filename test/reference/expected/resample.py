"""Writes resample.json with SciPy. Run it with a Python that has NumPy and SciPy."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.signal import firwin, resample_poly

RATES = [(500, 128), (256, 128), (250, 128), (128, 200), (125, 250), (173.61, 128)]


def evened_filter(up, down):
    """resample_poly's own filter, with each phase scaled to a gain of one at 0 Hz."""
    lobe = max(up, down)
    taps = firwin(20 * lobe + 1, 1 / lobe, window=("kaiser", 5.0))
    for phase in range(up):
        taps[phase::up] /= up * taps[phase::up].sum()
    return taps


def case(source, target, random):
    ratio = Fraction(target) / Fraction(str(source))
    up, down = ratio.numerator, ratio.denominator
    time = np.arange(151) / source
    signal = np.round(30 * np.sin(2 * np.pi * 10 * time + 1) + random.normal(0, 10, time.size), 2)
    stock = resample_poly(signal, up, down, padtype="edge")
    evened = resample_poly(signal, up, down, window=evened_filter(up, down), padtype="edge")
    return {
        "from": source,
        "to": target,
        "signal": signal.tolist(),
        "stock": np.round(stock, 4).tolist(),
        "evened": np.round(evened, 10).tolist(),
    }


random = np.random.RandomState(1)
lines = [json.dumps(case(source, target, random)) for source, target in RATES]
output = Path(__file__).parent / "resample.json"
output.write_text("[\n" + ",\n".join(lines) + "\n]\n")
