"""The workloads' models, as a careful Python user would write them.

Each takes a row of replicates.parquet, counted from 0, and the workload's size.
"""
import math
from typing import Callable, TypeVar, cast

import numba  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint  # type: ignore[import]

Array = NDArray[np.float64]
F = TypeVar("F", bound=Callable[..., object])


def compiled(function: F) -> F:
    return cast(F, numba.njit(cache=True, error_model="numpy")(function))


# Morris (2003), Table 1. Indexed by species, then habitat.
BASE_K = np.array([[200.0, 150.0], [175.0, 200.0]])
GROWTH = np.log(np.array([[2.4, 1.2], [1.2, 2.4]]))
ALPHA = np.array([[0.2, 0.25], [0.3, 0.25]])
HANDLING = np.array([[0.055, 0.056], [0.05, 0.06]])
CONVERSION = np.array([0.75, 0.7])
ATTACK = np.array([0.009, 0.008])
PREDATOR = 2


@compiled
def risk(density: float, s: int, h: int) -> float:
    return float(ATTACK[h] / (1 + ATTACK[h] * HANDLING[s, h] * density))


@compiled
def births(prey: float, predators: float, s: int, h: int) -> float:
    q = risk(prey, s, h)
    attacked = (1 - math.exp(-q * predators)) / predators if predators > 1e-6 else q
    return float(CONVERSION[s] * prey * attacked)


@compiled
def fitness(n1: float, n2: float, p: float, k: float, competition: int, s: int, h: int) -> float:
    """Return per-capita growth. Passing arrays would cost Numba a reference count."""
    if s == PREDATOR:
        return births(n1, p, 0, h) + births(n2, p, 1, h)
    own, rivals = (n1, n2) if s == 0 else (n2, n1)
    crowd = own + competition * ALPHA[s, h] * rivals
    return math.exp(GROWTH[s, h] * (1 - crowd / k) - risk(own, s, h) * p)


@compiled
def disperse(n: Array, k: Array, competition: int, species: int) -> None:
    def fit(s: int, h: int) -> float:
        return fitness(n[0, h], n[1, h], n[2, h], k[s & 1, h], competition, s, h)

    declined = np.zeros(species)
    for _ in range(250):
        first, moved = int(np.random.random() * species), False
        for turn in range(first, first + species):
            s = turn - species if turn >= species else turn
            a, b = fit(s, 0), fit(s, 1)
            worse, better = (1, 0) if b < a else (0, 1)
            mover, before = min(n[s, worse], 1.0), n[s, better]
            n[s, better] += mover
            if mover > 0 and a != b and fit(s, better) > min(a, b):
                n[s, worse] -= mover
                moved = True
            else:
                n[s, better] = before
                declined[s] += 1
        if not moved or min(declined[0], declined[1], declined[-1]) >= 10:
            return


@compiled
def perturb(out: Array, base: Array, level: float, least: float) -> None:
    for s in range(2):
        scale = level / 2 if np.random.random() < 0.5 else -level / 2
        for h in range(2):
            out[s, h] = base[s, h] * max(least, 1 + scale * abs(np.random.standard_normal()))


@compiled
def habitat(row: int, size: int) -> float:
    """Return mean_2A. No isodars are fitted."""
    np.random.seed(row)
    simulation = row // size
    predators, regulating, competition = simulation & 1, simulation & 2, simulation >> 2
    n, k, total = np.zeros((3, 2)), BASE_K.copy(), 0.0
    for h in range(2):
        n[0, h], n[1, h], n[2, h] = k[0, h], k[1, h], (12, 15)[h] * predators
    for generation in range(250):
        disperse(n, k, competition, 2 + predators)
        if generation >= 50:
            total += n[1, 0]
        perturb(n, n, 0.3, 0.0)
        if regulating:
            perturb(k, BASE_K, 0.1, 1e-6)
        for h in range(2):
            n1, n2, p = n[0, h], n[1, h], n[2, h]
            for s in range(2 + predators):
                n[s, h] *= fitness(n1, n2, p, k[s & 1, h], competition, s, h)
    return total / 200


# Östman & Chase (2007), equation 2.
R, A_S, B, M, Q = 0.25, 0.3, 0.1, 0.005, 0.005


@compiled
def events(row: int, size: int) -> float:
    """Return P_final, by Gillespie's direct method."""
    np.random.seed(row)
    a_i, immigration, volume = 0.4, 0.005, 1000.0
    resident, immigrant, predators, t = 200.0, 50.0, 800.0, 0.0
    while True:
        density = predators / volume
        eaten_s, eaten_i = A_S * resident * density, a_i * immigrant * density
        c1 = R * resident
        c2 = c1 + eaten_s
        c3 = c2 + R * immigrant + immigration * volume
        c4 = c3 + eaten_i
        c5 = c4 + B * (eaten_s + eaten_i)
        total = c5 + predators * (M + Q * density)
        t += np.random.standard_exponential() / total
        if t > 500:
            return predators
        u = np.random.random() * total
        if u < c1:
            resident += 1
        elif u < c2:
            resident -= 1
        elif u < c3:
            immigrant += 1
        elif u < c4:
            immigrant -= 1
        elif u < c5:
            predators += 1
        else:
            predators -= 1


def rates(y: Array, t: float, a_i: float, immigration: float) -> tuple[float, float, float]:
    resident, immigrant, predators = y.tolist()
    return (
        resident * (R - A_S * predators),
        immigrant * (R - a_i * predators) + immigration,
        predators * (B * (A_S * resident + a_i * immigrant) - M - Q * predators),
    )


def grid(row: int, size: int) -> float:
    """Return P_final."""
    a_i = 0.35 + 0.55 * (row // size) / (size - 1)
    immigration = 0.001 + 0.029 * (row % size) / (size - 1)
    path = odeint(
        rates, (0.2, 0.05, 0.8), (0, 2000), (a_i, immigration), rtol=1e-8, atol=1e-10, mxstep=10**6
    )
    return float(path[-1, 2])


def tiny(row: int, size: int) -> float:
    """Return X_final. As in ecosweep, each replicate has a stream of its own."""
    r = 0.5 + (row // size) / 999
    return r + float(np.random.default_rng((1, row)).standard_normal())
