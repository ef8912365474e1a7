"""Generated test signals. test/helpers/signals.ts makes the same ones."""

import numpy as np


def generated_eeg(channel, samples, rate=128):
    """Noise, rhythms, mains and drift on an offset, in microvolts."""
    state = 1000 + 7919 * channel
    noise = np.empty(samples)
    for i in range(samples):
        state = state * 48271 % 2147483647
        noise[i] = state / 2147483647 - 0.5
    time = np.arange(samples) / rate
    rhythms = [(0.1, 80), (5.5, 12), (9 + channel / 5, 20 + channel), (19, 7), (37, 3), (50, 15)]
    waves = sum(size * np.sin(2 * np.pi * hz * time + channel) for hz, size in rhythms)
    return 4200 + waves + 24 * noise
