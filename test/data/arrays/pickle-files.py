"""Writes the pickles of pickle.slow.test.ts into the folder given."""

import os
import pickle
import sys

import numpy as np

# Sample n of channel c in trial t is 100000 t + 1000 c + n.
DATA = np.fromfunction(lambda t, c, n: 100000 * t + 1000 * c + n, (2, 40, 400))
LABELS = np.array([[1, 2, 3, 4], [5, 6, 7, 8]])


class MakesFolder:
    def __reduce__(self):
        return os.mkdir, (os.path.abspath("ran"),)


def save(name, protocol=4, **changes):
    with open(f"{name}.dat", "wb") as file:
        pickle.dump({"data": DATA, "labels": LABELS, **changes}, file, protocol)


os.chdir(sys.argv[1])
for protocol in range(6):
    save(f"protocol{protocol}", protocol)
    save(f"call{protocol}", protocol, data=MakesFolder())
save("fortran", 2, data=np.asfortranarray(DATA), labels=np.asfortranarray(LABELS))
save("fortran5", 5, data=np.asfortranarray(DATA), labels=np.asfortranarray(LABELS))
save("big-endian", data=DATA.astype(">f8"), labels=LABELS.astype(">i2"))
save("single", data=np.float32(DATA[:, :32]))
save("extras", notes=["a", 1.5, None, True, (2**70, -1), {3: b"x"}])
save("trimmed", data=np.zeros((2, 32, 7680), np.int8))
save("unrated", labels=[[1, 2, 3, 4], [0, 6, 7, 8]] * np.ones(4))
save("objects", labels=LABELS.astype(object))
save("lists", data=np.zeros(200_000).tolist())
save("other", data=DATA[0])
for protocol in (2, 5):
    save(f"tiny{protocol}", protocol, data=np.zeros((2, 32, 1), np.int8))
