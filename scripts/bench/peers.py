"""Times NumPy and SciPy on request: reads a name from each line, and answers with the nanoseconds per draw."""
import sys, time
import numpy as np
from scipy.stats import sampling

N = 1 << 13  # Larger arrays come as fresh pages, which would be charged to the peer.
rng, out = np.random.default_rng(1), np.empty(N)
weights = 1 / np.arange(1, 101)
weights /= weights.sum()


def pinv(pdf, domain):
    return sampling.NumericalInversePolynomial(type("Law", (), {"pdf": lambda _, x: pdf(x)})(), domain=domain, random_state=rng)


normal = pinv(lambda x: np.exp(-x * x / 2), (-np.inf, np.inf))
heavy = pinv(lambda x: (1 + 4 * x * x) ** -0.625, (0, np.inf))
urn = sampling.DiscreteAliasUrn(weights, random_state=rng)

DRAW = {
    "normal": lambda: rng.standard_normal(out=out),
    "pinv-normal": lambda: normal.rvs(N),
    "pinv-heavy": lambda: heavy.rvs(N),
    "choice": lambda: rng.choice(len(weights), N, p=weights),
    "urn": lambda: urn.rvs(N),
    "laplace": lambda: rng.normal(0, np.sqrt(rng.exponential(0.5, N))),
    "student": lambda: rng.normal(0, np.sqrt(1 / rng.gamma(1.5, 1 / 1.5, N))),
}

print("ready", flush=True)
for line in sys.stdin:
    start = time.perf_counter()
    for _ in range(128):
        DRAW[line.strip()]()
    print((time.perf_counter() - start) / (128 * N) * 1e9, flush=True)
