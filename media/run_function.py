"""Calls one function of the user's file, and writes what it returns.

Arguments: the file, the function's name, the number of draws, and the file to write them to.
"""
import inspect
import itertools
import os
import runpy
import sys
import traceback


def generator(name):
    """A parameter named like a generator gets NumPy's, or the standard library's."""
    import random

    if name in ("uniform", "rand"):
        return random.random
    try:
        import numpy

        return numpy.random.default_rng()
    except ImportError:
        return random.Random()


def arguments_for(sample, count):
    arguments = {}
    for name, parameter in inspect.signature(sample).parameters.items():
        if parameter.default is not parameter.empty:
            continue
        if name.lower() in ("n", "size", "count", "num", "length"):
            arguments[name] = count
        elif name.lower() in ("uniform", "rand", "rng", "generator"):
            arguments[name] = generator(name.lower())
    return arguments


def main(path, name, count, target):
    sys.path[0], sys.argv = os.path.dirname(path), [path]
    sample = runpy.run_path(path, run_name="sampler_lab").get(name)
    if not callable(sample):
        sys.exit(f'the file has no top-level function "{name}"')
    arguments, values = arguments_for(sample, count), []
    while len(values) < count:
        result = sample(**arguments)
        result = result.ravel() if hasattr(result, "ravel") else result
        before = len(values)
        values.extend(map(float, itertools.islice(result, count - before) if hasattr(result, "__iter__") else [result]))
        if len(values) == before:
            sys.exit(f"{name} returned no values")
    with open(target, "w") as file:
        file.write("\n".join(map(repr, values)))


try:
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4])
except Exception as error:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__") in ("__main__", "runpy"):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
    sys.exit(1)
