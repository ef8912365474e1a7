"""Prints what MNE reads from BDF files, as JSON. Any warning is an error."""

import json
import sys
import warnings

import mne


def read(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        # A recorder that is killed may have written one record more than its header counts.
        warnings.filterwarnings("ignore", "Number of records from the header")
        raw = mne.io.read_raw_bdf(path, preload=True, verbose="warning")
    return {
        "channels": raw.ch_names,
        "sampleRate": raw.info["sfreq"],
        "start": raw.info["meas_date"].isoformat(),
        "microvolts": (raw.get_data() * 1e6).tolist(),
        "annotations": [[note["onset"], note["description"]] for note in raw.annotations],
    }


print(json.dumps([read(path) for path in sys.argv[1:]]))
