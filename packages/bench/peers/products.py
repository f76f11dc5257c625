"""Times NumPy on one thread, on the work of the einsum suite. Prints the seconds of each, by name, as JSON."""
import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
# These would keep OpenBLAS from choosing its kernels for the processor.
for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
    os.environ.pop(name, None)
import json
import timeit

import numpy as np

random = np.random.default_rng(1)


def uniform(*shape):
    return random.uniform(-1, 1, shape)


def fastest(work, calls=1, runs=25):
    return min(timeit.repeat(work, number=calls, repeat=runs)) / calls


def product(expression, a, b):
    """NumPy gets the quicker of its two ways."""
    return min(fastest(lambda: np.einsum(expression, a, b, optimize=True)), fastest(lambda: a @ b))


def min_plus(a, b, rows):
    return np.concatenate([(a[i : i + rows, :, None] + b).min(axis=1) for i in range(0, len(a), rows)])


a, b = uniform(2, 512, 512)
large, small = uniform(2000, 2000), uniform(4, 4)
seconds = {
    "real": product("ij,jk->ik", a, b),
    "complex": product("ij,jk->ik", *(uniform(2, 256, 256) + 1j * uniform(2, 256, 256))),
    "vector": product("ij,j->i", large, uniform(2000)),
    # Without the copy, NumPy would only return a view.
    "transposition": fastest(lambda: np.ascontiguousarray(np.einsum("ij->ji", large))),
    "batch": product("bij,bjk->bik", *uniform(2, 20000, 8, 8)),
    "small": fastest(lambda: np.einsum("ij,jk->ik", small, small, optimize=True), calls=1000),
    # Broadcasting all rows at once makes a 1 GB temporary, so NumPy gets the best of several block sizes.
    "minPlus": min(fastest(lambda: min_plus(a, b, rows), runs=3) for rows in (1, 8, 512)),
}
print(json.dumps(seconds))
