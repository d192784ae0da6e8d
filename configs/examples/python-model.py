"""A neutral community in which one individual at a time dies and is replaced."""

import random
from collections import Counter
from typing import Any


def simulate(params: dict[str, Any]) -> dict[str, float]:
    """Runs one replicate. ecosweep has seeded random and numpy.random."""
    size = params["size"]
    community = [0] * size  # each individual's species
    for step in range(1, size * params["generations"] + 1):
        community.pop(random.randrange(size))
        is_immigrant = random.random() < params["immigration"]
        community.append(step if is_immigrant else random.choice(community))
    abundances = Counter(community).values()
    return {
        "richness": len(abundances),
        "similarity": sum(n * (n - 1) for n in abundances) / (size * (size - 1)),
    }
