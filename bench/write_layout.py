"""Writes synthetic EEG in the layout of a dataset that needs a signed licence.

    python3 bench/write_layout.py deap FOLDER --subjects 32

Sizes are the original's unless options shrink them. Alpha grows with valence and beta with
arousal, so scores on these files say nothing about people.
"""

import argparse
import json
import pickle
import struct
from pathlib import Path

import numpy as np
from scipy.io import savemat

SEED_LABELS = [1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 0, 1, -1]
EMOTIV = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split()
EMPTY = np.zeros((0, 0))

random = np.random.default_rng(1)
# What a reader should find: the targets, and each EEG channel's sum over the trial and its baseline.
expected = []


class Python2Pickler(pickle._Pickler):
    """Python 2 had one type for text and bytes, and wrote it with opcodes that Python 3 only reads."""

    def save_string(self, value):
        data = value.encode("latin1") if isinstance(value, str) else value
        self.write(b"U" + bytes([len(data)]) if len(data) < 256 else b"T" + struct.pack("<i", len(data)))
        self.write(data)
        self.memoize(value)

    dispatch = {**pickle._Pickler.dispatch, str: save_string, bytes: save_string}


def signal(channels, samples, rate, valence=0.5, arousal=0.5):
    """Channels by samples, in microvolts. The ratings run from 0 to 1."""
    turns = 2 * np.pi * np.arange(int(samples)) / rate
    rhythms = (4 + 8 * valence) * np.sin(10 * turns) + (2 + 4 * arousal) * np.sin(21 * turns)
    return rhythms + 10 * random.standard_normal((channels, len(turns)))


def expect(subject, trial, rate, eeg, rest, **targets):
    sums = {"sums": eeg.sum(1).tolist(), "restSums": None if rest is None else rest.sum(1).tolist()}
    expected.append({"subject": subject, "trial": str(trial), "seconds": eeg.shape[1] / rate, **targets, **sums})


def cell(items, shape):
    array = np.empty(len(items), object)
    for index, item in enumerate(items):
        array[index] = item
    return array.reshape(shape)


def save_matlab(path, variables):
    path.parent.mkdir(parents=True, exist_ok=True)
    savemat(path, variables, do_compression=not options.uncompressed)


def deap():
    for number in range(1, (options.subjects or 32) + 1):
        subject = f"s{number:02}"
        labels = random.uniform(1, 9, (options.trials or 40, 4)).round(2)
        data = np.stack([signal(40, 8064, 128, *(row[:2] - 1) / 8) for row in labels])
        for trial, (eeg, row) in enumerate(zip(data[:, :32], labels), 1):
            expect(subject, trial, 128, eeg[:, 384:], eeg[:, :384], valence=row[0], arousal=row[1], dominance=row[2])
        if options.layout == "deap-matlab":
            save_matlab(options.folder / f"{subject}.mat", {"data": data, "labels": labels})
            continue
        with open(options.folder / f"{subject}.dat", "wb") as file:
            Python2Pickler(file, 2).dump({"labels": labels, "data": data})


def seed():
    labels = SEED_LABELS[: options.trials]
    save_matlab(options.folder / "label.mat", {"label": np.int16([labels])})
    for subject in range(1, (options.subjects or 15) + 1):
        for date in ["20131027", "20131030", "20131107"][: options.sessions]:
            clips = {}
            for clip, label in enumerate(labels, 1):
                eeg = signal(62, (47001 - 200 * clip) * options.length, 200, (label + 1) / 2)
                expect(str(subject), f"{date}-{clip}", 200, eeg, None, label=["negative", "neutral", "positive"][label + 1])
                clips[f"ab{'cdefghijklmnopq'[subject % 15]}_eeg{clip}"] = eeg
            # In the order of text, which puts clip 10 before clip 2.
            save_matlab(options.folder / f"{subject}_{date}.mat", dict(sorted(clips.items())))


def dreamer():
    people, films = [], options.trials or 18
    for subject in range(1, (options.subjects or 23) + 1):
        scores = random.integers(1, 6, (films, 3), np.uint8)
        lengths = np.linspace(8576, 44416, films) * options.length
        rests = [4200 + signal(14, 7808 * options.length, 128) for _ in lengths]
        stimuli = [4200 + signal(14, length, 128, *(row[:2] - 1) / 4) for length, row in zip(lengths, scores)]
        for trial, (eeg, rest, row) in enumerate(zip(stimuli, rests, scores.tolist()), 1):
            expect(str(subject), trial, 128, eeg, rest, valence=row[0], arousal=row[1], dominance=row[2])
        parts = {"baseline": rests, "stimuli": stimuli}
        people.append({
            "Age": "25",
            "Gender": "female",
            "EEG": {name: cell([eeg.T for eeg in part], (-1, 1)) for name, part in parts.items()},
            "ECG": {name: cell([signal(2, 2 * eeg.shape[1], 256).T for eeg in part], (-1, 1)) for name, part in parts.items()},
            **{f"Score{name}": scores[:, [at]] for at, name in enumerate(["Valence", "Arousal", "Dominance"])},
        })
    facts = {"EEG_SamplingRate": 128, "ECG_SamplingRate": 256, "EEG_Electrodes": cell(EMOTIV, (1, -1))}
    counts = {"noOfSubjects": len(people), "noOfVideoSequences": films}
    save_matlab(options.folder / "DREAMER.mat", {"DREAMER": {"Data": cell(people, (1, -1)), **facts, **counts}})


def amigos():
    for number in range(1, (options.subjects or 40) + 1):
        subject, signals, ratings = f"P{number:02}", [], []
        for trial in range(1, (options.trials or 20) + 1):
            arousal, valence, dominance, *others = random.uniform(1, 9, 5)
            samples = 640 + (11_000 if trial <= 16 else 140_000) * options.length
            joined = signal(17, samples, 128, (valence - 1) / 8, (arousal - 1) / 8)
            rated = np.array([[arousal, valence, dominance, *others, 1, 0, 0, 0, 0, 0, 0]])
            # Every second participant has the original's faults. NaN beside the EEG does no harm.
            fault = trial if number % 2 == 0 else None
            if fault == 1:
                joined[14:, 0] = np.nan
            if fault == 2:
                joined[:14, -9:] = np.nan
            signals.append(EMPTY if fault == 3 else joined.T)
            ratings.append(EMPTY if fault == 4 else rated)
            if fault not in (2, 3, 4):
                expect(subject, trial, 128, joined[:14, 640:], joined[:14, :640], valence=valence, arousal=arousal, dominance=dominance)
        name = f"Data_Preprocessed_{subject}"
        save_matlab(options.folder / name / f"{name}.mat", {
            "VideoIDs": cell([str(10 + index) for index in range(len(signals))], (1, -1)),
            "joined_data": cell(signals, (1, -1)),
            "labels_ext_annotation": cell([np.zeros((5, 3)) for _ in signals], (1, -1)),
            "labels_selfassessment": cell(ratings, (1, -1)),
        })


LAYOUTS = {"deap": deap, "deap-matlab": deap, "seed": seed, "dreamer": dreamer, "amigos": amigos}

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("layout", choices=LAYOUTS)
parser.add_argument("folder", type=Path, help="must be new or empty")
parser.add_argument("--subjects", type=int)
parser.add_argument("--trials", type=int, help="in each file")
parser.add_argument("--sessions", type=int, help="of SEED")
parser.add_argument("--length", type=float, default=1, help="of a trial, as a share of the original's (not DEAP)")
parser.add_argument("--uncompressed", action="store_true", help="for MATLAB files")
options = parser.parse_args()

options.folder.mkdir(parents=True, exist_ok=True)
if any(options.folder.iterdir()):
    parser.error(f"{options.folder} is not empty")
LAYOUTS[options.layout]()
(options.folder / "expected.json").write_text(json.dumps(expected))
for folder in {path.parent for path in options.folder.rglob("*.[dm]at")}:
    (folder / "SYNTHETIC.txt").write_text("These recordings are generated, and come from no person.\n")
