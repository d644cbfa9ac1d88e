"""Recovers a few spikes from a fifth as many noisy measurements as the signal has entries.

It saves a picture of the path as spikes.png.
"""

import numpy as np

import riata

rng = np.random.default_rng(0)
signal = np.zeros(1000)
signal[rng.choice(1000, 10, replace=False)] = rng.choice([-1, 1], 10)
K = rng.normal(size=(200, 1000)) / np.sqrt(200)
noise = 0.01 * rng.normal(size=200)

# w falls until the misfit is twice the noise. The refit then undoes the penalty's shrinking.
job = {
    "problem": {"type": "inverse", "K": K, "f": K @ signal + noise},
    "select": {"rule": "discrepancy", "noise_norm": np.linalg.norm(noise)},
    "refit": True,
}
with riata.Client() as client:
    result = client.solve(job, progress=True)

found = np.count_nonzero(result.u * signal)
print(f"{result.status}: {found} of 10 spikes found, and {result['nonzeros'] - found} false ones")
print(f"largest error after the refit: {abs(result['refit']['u'] - signal).max():.3f}")
result.plot_path().figure.savefig("spikes.png")
