"""Runs the user's step from each start.

src/node/steps.ts does the same for JavaScript.
"""
import dataclasses
import json
import math
import time

from sampler_lab_calls import Unusable, awaited, is_many

# Beside a state that is one number may come its log density, and a count or a probability of acceptance.
MOST_BESIDE = 2
# Past this, a double no longer tells whether it is a whole number.
LARGEST_WHOLE = 2**53

# The driver imports this file before it loads the user's code.
LAUNCHED = time.perf_counter()


def is_flag(value):
    return isinstance(value, bool) or (getattr(value, "dtype", None) == bool and not is_many(value))


def parts_of(result, names):
    """The parts of the new state, less what is returned beside it."""
    if dataclasses.is_dataclass(result):
        result = dataclasses.asdict(result)
    if hasattr(result, "_asdict"):
        result = result._asdict()
    if isinstance(result, dict):
        result = [result[name] for name in names] if all(name in result for name in names) else list(result.values())
    if not is_many(result) or not hasattr(result, "__len__"):
        return [result]
    if hasattr(result, "ravel"):
        return result.ravel().tolist()
    if len(result) == len(names) and not any(map(is_many, result)):
        return result
    parts = [part for part in result if not is_flag(part)] or list(result)
    if not 0 < len(parts) <= 1 + MOST_BESIDE:
        return parts
    return parts_of(parts[0], names) if len(names) == 1 or is_many(parts[0]) else parts


def state_in(result, call, names, old):
    if result is None:
        raise Unusable(f"{call} returned nothing. A step must return the new state.")
    parts = parts_of(result, names)
    if len(parts) != len(names):
        count = f"{len(parts):,} value{'' if len(parts) == 1 else 's'}"
        listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        raise Unusable(f"{call} returned {count}, but a step must return one new state: {listed}.")
    state = []
    for name, part in zip(names, parts):
        try:
            state.append(math.nan if isinstance(part, str) else float(part))
        except (TypeError, ValueError, OverflowError):
            state.append(math.nan)
        if not math.isfinite(state[-1]):
            start = ", ".join(f"{each} = {x:.6g}" for each, x in zip(names, old))
            raise Unusable(f"{call} returned {part!s:.60} for {name}, which is not a finite number, from {start}.")
    return state


def whole(x):
    """A step that leaves the whole numbers keeps its value, and is found out by it."""
    return int(x) if x.is_integer() else x


def maker_of(starts):
    """Makes a fresh `current` from a row of floats. An array has one type, so a state of counts and reals is a list."""
    are_whole = [all(x.is_integer() and abs(x) < LARGEST_WHOLE for x in column) for column in starts]
    kinds = [whole if is_whole else float for is_whole in are_whole]
    if len(kinds) == 1:
        return lambda row: kinds[0](row[0])

    def as_list(row):
        return [kind(x) for kind, x in zip(kinds, row)]

    try:
        import numpy
    except ImportError:
        return as_list
    if all(are_whole):
        return lambda row: numpy.array(as_list(row))
    return as_list if any(are_whole) else numpy.array


def run(call, step, job):
    """The StepRun of src/core/reports/check/step.ts."""
    with open(job["starts"], encoding="utf-8") as file:
        given = json.load(file)
    names, starts = given["names"], [list(map(float, column)) for column in given["starts"]]
    rows, current = [list(row) for row in zip(*starts)], maker_of(starts)
    changes, moves, is_scalar = [0] * len(names), 0, len(names) == 1

    def advance(row):
        nonlocal moves
        result = step(current(row))
        if is_scalar and isinstance(result, (float, int)) and abs(result) < LARGEST_WHOLE:
            if result != row[0]:
                row[0] = float(result)
                changes[0] += 1
                moves += 1
            return
        state = state_in(awaited(result), call, names, row)
        moves += state != row
        for j, x in enumerate(state):
            changes[j] += x != row[j]
        row[:] = state

    # The first call may also compile or import.
    advance(rows[0])
    began, latest = time.perf_counter(), LAUNCHED + job["slowSeconds"]
    end = min(began + job["seconds"], latest)
    count = 1
    while count < len(rows) and time.perf_counter() < (latest if count < job["enough"] else end):
        advance(rows[count])
        count += 1
    del rows[count:]
    steps = 1
    # A round is begun only if it should end in time.
    while steps < job["mostSteps"] and began + (time.perf_counter() - began) * (1 + 1 / steps) < end:
        for row in rows:
            advance(row)
        steps += 1
    return {
        "starts": [column[:count] for column in starts],
        "ends": list(zip(*rows)),
        "steps": steps,
        "moved": moves / (count * steps),
        "partsMoved": [each / (count * steps) for each in changes],
    }
