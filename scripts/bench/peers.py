"""Times NumPy and SciPy on request. It first lists each sampler with its set-up time in milliseconds. Then it reads a
name from each line, and answers with the nanoseconds per draw."""
import sys, time
from functools import partial
import numpy as np
from scipy.stats import sampling

N = 1 << 13  # Larger arrays come as fresh pages, which would be charged to the peer.
rng, out = np.random.default_rng(1), np.empty(N)
weights = 1 / np.arange(1, 101)
weights /= weights.sum()


def pinv(pdf, domain):
    law = type("Law", (), {"pdf": lambda _, x: pdf(x)})()
    return partial(sampling.NumericalInversePolynomial(law, domain=domain, random_state=rng).rvs, N)


MAKERS = {
    "numpy-normal": lambda: partial(rng.standard_normal, out=out),
    "pinv-normal": lambda: pinv(lambda x: np.exp(-x * x / 2), (-np.inf, np.inf)),
    "pinv-heavy": lambda: pinv(lambda x: (1 + 4 * x * x) ** -0.625, (0, np.inf)),
    "choice": lambda: partial(rng.choice, len(weights), N, p=weights),
    "urn": lambda: partial(sampling.DiscreteAliasUrn(weights, random_state=rng).rvs, N),
    "laplace": lambda: lambda: rng.normal(0, np.sqrt(rng.exponential(0.5, N))),
    "student": lambda: lambda: rng.normal(0, np.sqrt(1 / rng.gamma(1.5, 1 / 1.5, N))),
}

fills = {}
for name, make in MAKERS.items():
    start = time.perf_counter()
    fills[name] = make()
    print(f"{name}={(time.perf_counter() - start) * 1e3}", end=" ")
print(flush=True)

for line in sys.stdin:
    start = time.perf_counter()
    for _ in range(128):
        fills[line.strip()]()
    print((time.perf_counter() - start) / (128 * N) * 1e9, flush=True)
