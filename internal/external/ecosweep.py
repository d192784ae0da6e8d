"""Serves a Python function as an ecosweep model: python3 ecosweep.py SCRIPT.

SCRIPT defines simulate(params), which returns a dict of outputs. It may also
take arguments named rng (a numpy Generator), seed or replicate. Before each
call, random, numpy.random and the script's own global generators are seeded
for the replicate.
"""

from __future__ import annotations

import importlib.machinery
import inspect
import json
import math
import numbers
import os
import random
import sys
import traceback
import types
from typing import Any, Callable


class Script:
    """A user's script, loaded as a module so that its __main__ block does not run."""

    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path)
        sys.path.insert(0, os.path.dirname(self.path))
        module = sys.modules["ecosweep_model"] = types.ModuleType("ecosweep_model")
        module.__file__ = self.path
        # Whatever the script draws while loading is the same in every process.
        random.seed(0)
        if "numpy.random" not in sys.modules:
            sys.meta_path.insert(0, SeedNumpyOnImport())
        with open(path, "rb") as source:
            exec(compile(source.read(), self.path, "exec"), vars(module))
        if not callable(getattr(module, "simulate", None)):
            sys.exit(f"{path} defines no function simulate(params); add one")
        self.simulate: Callable[..., Any] = module.simulate
        signature = inspect.signature(self.simulate)
        wanted = list(signature.parameters)[1:]
        self.extras = [name for name in wanted if name in ("rng", "seed", "replicate")]
        try:
            signature.bind({}, **dict.fromkeys(self.extras))
        except TypeError:
            sys.exit("simulate must take the parameters as one dict; "
                     'write def simulate(params), and use params["name"]')
        if "rng" in self.extras:
            importlib.import_module("numpy.random")
        self.generators = [
            value for value in vars(module).values()
            if isinstance(value, random.Random)
            or any(kind.__module__.startswith("numpy.random") for kind in type(value).__mro__)
        ]

    def seed(self, request: dict[str, Any]) -> None:
        random.seed(request["seed"])
        SeedNumpyOnImport.seeds = request["seeds"]
        numpy_random: Any = sys.modules.get("numpy.random")
        if numpy_random:
            numpy_random.seed(request["seeds"])
        for i, generator in enumerate(self.generators):
            seeds = [*request["seeds"], i + 1]
            if isinstance(generator, random.Random):
                generator.seed(str(seeds))
            elif isinstance(generator, numpy_random.RandomState):
                generator.seed(seeds)
            elif isinstance(generator, numpy_random.Generator):
                generator.bit_generator.state = type(generator.bit_generator)(seeds).state

    def run(self, request: dict[str, Any]) -> Any:
        self.seed(request)
        if "rng" in self.extras:
            request["rng"] = sys.modules["numpy.random"].default_rng(request["seed"])
        return self.simulate(request["params"], **{name: request[name] for name in self.extras})

    def describe(self, error: BaseException) -> str:
        """Words an exception, with the last line of the user's files that it passed."""
        place = ""
        for frame in traceback.extract_tb(error.__traceback__):
            name = os.path.abspath(frame.filename)
            if name.startswith(HOME) and name != HELPER and os.path.exists(name):
                place = f" ({name[len(HOME):]}, line {frame.lineno})"
        return f"{type(error).__name__}: {str(error).replace(HOME, '')}{place}"


class SeedNumpyOnImport:
    """Seeds numpy.random when it is first imported, which may be inside simulate."""

    seeds = [0]

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        if name != "numpy.random":
            return None
        spec: Any = importlib.machinery.PathFinder.find_spec(name, path)
        if spec:
            load = spec.loader.exec_module

            def load_and_seed(module: Any) -> None:
                load(module)
                module.seed(self.seeds)
                # Where default_rng() finds its entropy when given no seed.
                module.bit_generator.randbits = random.getrandbits

            spec.loader.exec_module = load_and_seed
        return spec


HELPER = os.path.abspath(__file__)
HOME = os.getcwd() + os.sep


def plain(name: str, value: Any) -> Any:
    """Converts an output to something that JSON can hold."""
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):  # numpy
        value = value.item()
    if value is None or isinstance(value, (bool, int, str)):
        return value
    if isinstance(value, (float, numbers.Real)) or type(value).__name__ == "Decimal":
        return float(value) if math.isfinite(value) else None
    if type(value).__name__ == "NAType":  # pandas
        return None
    raise TypeError(f"output {name} is of type {type(value).__name__}; return a single number")


def answer(result: Any, outputs: list[str]) -> dict[str, Any]:
    if hasattr(result, "_asdict"):
        result = result._asdict()
    if not hasattr(result, "keys"):
        if len(outputs) > 1 or result is None:
            kind = "None" if result is None else type(result).__name__
            raise TypeError(f"simulate returned {kind}; return a dict with {', '.join(outputs)}")
        result = {outputs[0]: result}
    for name in outputs:
        if name not in result:
            given = ", ".join(map(str, result.keys())) or "nothing"
            raise ValueError(f"simulate returned {given} but no {name}; return every output, "
                             "with None for a missing value")
    return {name: plain(name, result[name]) for name in outputs}


def main() -> None:
    if len(sys.argv) < 2 or "ECOSWEEP_OUTPUTS" not in os.environ:
        sys.exit("use this in a spec, as command: [python3, ecosweep.py, SCRIPT]")
    outputs = os.environ["ECOSWEEP_OUTPUTS"].split(",")
    # Keep the protocol out of the script's reach: what it prints is log.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    del sys.argv[0]
    try:
        script = Script(sys.argv[0])
    except Exception as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_globals is globals():
            frames = frames.tb_next
        traceback.print_exception(type(error), error, frames)
        sys.exit(1)
    for line in requests:
        try:
            reply = answer(script.run(json.loads(line)), outputs)
        except Exception as error:
            reply = {"error": script.describe(error)}
        answers.write(json.dumps(reply).encode() + b"\n")
        answers.flush()


if __name__ == "__main__":
    main()
