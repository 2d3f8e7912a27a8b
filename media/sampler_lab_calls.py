"""Calls the user's function until it has given enough draws, and measures what they cost.

src/node/calls.ts does the same for JavaScript.
"""
import dataclasses
import inspect
import itertools
import random
import re
import time

# A tuple, or a row of a table, may have a part for each variable of a joint check. A longer list is so many draws.
MOST_PARTS = 20
MOST_IN_LIST = 8
# Fewer values than a check needs may come twice by chance.
FEWEST_COMPARED = 30
# A batch of rejection may keep nothing, but hardly so many in a row.
MOST_EMPTY = 500
# A first call that was quicker than this is followed by a second, to see whether the function seeds itself.
QUICK_SECONDS = 3
# No time limit that is in common use would allow for so much.
HOPELESS_SECONDS = 300

loop = None


class Unusable(Exception):
    """What was returned cannot be draws."""


class Ragged(Exception):
    """The results differ in shape, so their entries are not the parts of a row."""


def awaited(value):
    global loop
    if not inspect.isawaitable(value):
        return value
    import asyncio

    loop = loop or asyncio.new_event_loop()
    return loop.run_until_complete(value)


class Source:
    """The generator that is handed to the user's code. It counts the uniforms that are taken from it."""

    def __init__(self, kind="Generator"):
        self.kind = kind
        self.bits = None
        self.counter = itertools.count(1)
        self.uniform = self.counted(random.random)

    def counted(self, uniform):
        """This counts without a call into Python, which would spoil the timing."""
        return itertools.compress(iter(uniform, None), self.counter).__next__

    def generator(self):
        try:
            if self.kind != "Random":
                import numpy

                self.bits = numpy.random.SFC64()
                self.start = self.words()
                return getattr(numpy.random, self.kind)(self.bits)
        except ImportError:
            self.kind = "Random"
        counter = self.counter

        class Random(random.Random):
            def getrandbits(self, count):
                next(counter)
                return super().getrandbits(count)

        made = Random()
        made.random = self.counted(made.random)
        return made

    def words(self):
        """The last word of SFC64's state counts its outputs."""
        return int(self.bits.state["state"]["state"][3])

    def used(self):
        return next(self.counter) - 1 + (self.words() - self.start if self.bits else 0)

    def replacement(self, error, names):
        """Another kind, if the error shows that the code was written for one."""
        if self.kind != "Generator" or not self.bits:
            return None
        if re.search(r"Generator' object is not callable", str(error)):
            raise Unusable("The code calls its generator as a function. Edit the call, and pass uniform in the place of rng.")
        missing = re.search(r"Generator' object has no attribute '(\w+)'", str(error))
        if not missing:
            return None
        import numpy

        # Both have randint, with different ends, so the file's own imports decide.
        kinds = [random.Random, numpy.random.RandomState]
        modules = [value for value in names.values() if inspect.ismodule(value)]
        if numpy in modules and random not in modules:
            kinds.reverse()
        return next((Source(kind.__name__) for kind in kinds if hasattr(kind, missing[1])), None)


def is_many(value):
    return hasattr(value, "__iter__") and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def parts_of(value, most_in_list):
    """Those of a row or a table, by their names. None for a plain list of draws."""
    if hasattr(value, "keys") and getattr(value, "ndim", 2) == 2:
        return {str(name): value[name] for name in value.keys()}
    if hasattr(value, "_fields") or getattr(getattr(value, "dtype", None), "names", None):
        names = getattr(value, "_fields", None) or value.dtype.names
        return {name: getattr(value, name) if isinstance(value, tuple) else value[name] for name in names}
    if hasattr(value, "__len__") and 2 <= len(value) <= (MOST_PARTS if isinstance(value, tuple) else most_in_list):
        return {f"part {i + 1}": part for i, part in enumerate(value)}
    return None


class Columns(dict):
    """The values so far: under None, or else under the name of each part."""

    def __init__(self, call, count, may_split):
        self.call, self.count, self.may_split = call, count, may_split
        self.shape = None

    def length(self):
        return max(map(len, self.values()), default=0)

    def number(self, value):
        try:
            return float(value)
        except (TypeError, ValueError):
            raise Unusable(f"{self.call} returned {value!r:.60}, which is not a number") from None

    def keep_shape(self, shape):
        self.shape = self.shape or shape
        if shape != self.shape:
            raise Ragged()

    def add(self, value, most_in_list):
        if dataclasses.is_dataclass(value):
            value = dataclasses.asdict(value)
        if isinstance(value, dict) and not (self.may_split and all(isinstance(name, str) for name in value)):
            raise Unusable(f"{self.call} returned a {type(value).__name__} that is no record of named draws: return the draws themselves")
        parts = self.may_split and is_many(value) and parts_of(value, most_in_list)
        if parts:
            self.keep_shape(list(parts))
            for name, part in parts.items():
                if part is not None and not isinstance(part, str):
                    self.extend(name, part)
        elif getattr(value, "ndim", 0) == 2 and self.may_split and 2 <= value.shape[1] <= MOST_PARTS:
            self.add(tuple(value.T), most_in_list)
        elif is_many(value) and not hasattr(value, "ravel"):
            for item in value:
                self.add(item, MOST_PARTS)
        else:
            self.keep_shape([None])
            self.extend(None, value)

    def extend(self, name, value):
        column = self.setdefault(name, [])
        if not is_many(value):
            column.append(self.number(value))
        elif hasattr(value, "mask") and hasattr(value, "compressed"):
            # NumPy's masked values are left out of a list. In a table they are missing, which keeps its rows in step.
            self.extend(name, value.compressed() if name is None else value.astype(float).filled(float("nan")))
        elif hasattr(value, "__array__"):
            column.extend(map(self.number, value.__array__().ravel().tolist()))
        else:
            for item in itertools.islice(value, self.count):
                self.extend(name, item)


def collect(call, sample, count, source, may_split):
    """The columns, and the facts of src/core/reports/check/cost.ts."""
    columns = Columns(call, count, may_split)
    notes, seconds, is_async = [], [], False

    def call_once(tries=MOST_EMPTY):
        nonlocal is_async
        start = time.perf_counter()
        result = sample()
        is_async = inspect.isawaitable(result)
        result = awaited(result)
        if is_many(result) and not hasattr(result, "__len__"):
            result = list(itertools.islice(result, count))
        seconds.append(time.perf_counter() - start)
        before = columns.length()
        # A list that is as long as was asked for holds draws, however short it is.
        columns.add(result, 0 if is_many(result) and len(result) == count else MOST_IN_LIST)
        if columns.length() > before:
            return result
        if tries == 0:
            raise Unusable(f"{call} returned no values")
        return call_once(tries - 1)

    is_scalar = not is_many(call_once()) and None in columns
    first = {name: list(values) for name, values in columns.items()}
    each = columns.length()
    if is_scalar and re.search(r"\bsize\b", call):
        notes.append(f"{call} returned one number for size = {count:,}; if that argument is a parameter of the law, edit the call")
        call_once()
        if min(seconds) * count > HOPELESS_SECONDS:
            raise Unusable(notes[0] + ".")
    is_seeded = False
    if each >= FEWEST_COMPARED and (each < count or seconds[0] < QUICK_SECONDS):
        call_once()
        varied = [name for name, values in first.items() if len(set(values)) > 1]
        is_seeded = bool(varied) and all(columns[name] == 2 * first[name] for name in varied)
    if is_seeded:
        notes.append(f"{call} returns the same values at each call, so it seems to seed its own generator; one call's values were judged")
    elif is_scalar and not is_async:
        # The loop is kept bare, since it is timed.
        start = time.perf_counter()
        results = [sample() for _ in range(count - columns.length())]
        seconds.append(time.perf_counter() - start)
        columns[None].extend(map(columns.number, results))
    while not is_seeded and columns.length() < count:
        call_once()

    made, used = columns.length(), source.used()
    # The first call may also compile or import.
    timed = (sum(seconds[1:]), made - each) if made > each else (seconds[0], made)
    facts = {"nanoseconds": 1e9 * timed[0] / timed[1], "notes": notes, **({"uniforms": used / made} if used else {})}
    return {name: values[:count] for name, values in (first if is_seeded else columns).items()}, facts
