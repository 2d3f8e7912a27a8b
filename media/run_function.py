"""Makes one call into the user's code again and again, and writes what it returns.

Its argument is a JSON file, whose fields src/node/functionJob.ts explains.
"""
import ast
import atexit
import contextlib
import importlib.machinery
import json
import linecache
import os
import re
import signal
import sys
import sysconfig
import tokenize
import traceback
import types

import sampler_lab_calls as calls
import sampler_lab_steps as steps

UNGUARDED = """This code hands its own functions to other processes while it is being loaded. Each of them would load it, and do the same.
Move those lines into a function, or under: if __name__ == "__main__":"""
EXITED = "The code called sys.exit() before it had given its draws. If that ends a script, put it under: if __name__ == \"__main__\":"


def module_for(path, root):
    """An empty module from which the file's imports work: of its neighbours, of its package, and relative ones."""
    folder = top = os.path.dirname(path)
    in_package = os.path.exists(os.path.join(folder, "__init__.py"))
    while os.path.exists(os.path.join(os.path.dirname(top), "__init__.py")) and top != os.path.dirname(top):
        top = os.path.dirname(top)
    above = [os.path.dirname(top)]
    while above[-1].startswith(root + os.sep):
        above.append(os.path.dirname(above[-1]))
    # The modules of a package must not hide the standard library's, as a random.py would.
    sys.path[0] = above[0] if in_package else folder
    # Workers inherit this path, and find sampler_lab.py at its end.
    sys.path += [folder, *above, os.path.dirname(os.path.abspath(__file__))]
    module = sys.modules["sampler_lab"] = types.ModuleType("sampler_lab")
    module.__file__ = path
    module.__package__ = ".".join(os.path.relpath(folder, above[0]).split(os.sep))
    module.__spec__ = importlib.machinery.ModuleSpec(module.__package__ + ".sampler_lab", None)
    return module


def without_magics(text):
    """What only IPython understands is left out, and every line keeps its number."""
    if re.match(r"\s*%%(?!time\b|capture\b)", text):
        return ""
    try:
        ast.parse(text)
        return text
    except SyntaxError:
        text = re.sub(r"(?m)^([ \t]*)%time ", r"\1", text)
        return re.sub(r"(?m)^([ \t]*)(?:(?:%%?[A-Za-z]|![^=]|\?).*|[\w.]+\?+)$", r"\1pass", text)


def load(job):
    names = vars(module_for(job["path"], job["root"]))
    if "cells" not in job:
        with tokenize.open(job["path"]) as file:
            exec(compile(file.read(), job["path"], "exec"), names)
        return names
    names["display"] = print
    for cell in job["cells"]:
        label, text = cell["label"], without_magics(cell["text"].replace("\r\n", "\n"))
        linecache.cache[label] = (len(text), None, text.splitlines(True), label)
        calls.awaited(eval(compile(text, label, "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT), names))
    return names


def repeatable(text, names, count, source, is_step=False):
    """In Law(1).draw() the object is made once, or a seeded one would give the same value every time. One that holds the state cannot be."""
    scope = {**names, "uniform": source.uniform, "size": count}
    if re.search(r"\brng\b", text):
        scope["rng"] = source.generator()
    tree = ast.parse(text.strip(), "the call", "eval")
    if isinstance(tree.body, ast.Call) and not (is_step and uses_current(tree.body.func)):
        scope["_callee"] = eval(compile(ast.Expression(tree.body.func), "the call", "eval"), {**scope, **callees(tree, names)})
        tree.body.func = ast.copy_location(ast.Name("_callee", ast.Load()), tree.body.func)
    function = ast.parse("lambda current: 0" if is_step else "lambda: 0", "the call", "eval")
    function.body.body = tree.body
    return eval(compile(function, "the call", "eval"), scope)


def uses_current(tree):
    return any(isinstance(node, ast.Name) and node.id == "current" for node in ast.walk(tree))


def callees(tree, names):
    """The user's function may itself be called uniform."""
    name = getattr(tree.body.func, "id", None)
    return {name: names[name]} if name in names else {}


def list_reads(job):
    """At exit, writes the paths of the user's own modules, and of the files near them that were opened for reading."""
    opened = set()
    near = tuple(os.path.join(folder, "") for folder in (job["root"], os.path.dirname(job["path"])))
    foreign = (sysconfig.get_path("stdlib"), os.path.dirname(os.path.abspath(__file__)), os.path.dirname(job["reads"]))

    def hear(event, args):
        if event == "open" and isinstance(args[0], (str, os.PathLike)) and not args[2] & (os.O_WRONLY | os.O_RDWR):
            with contextlib.suppress(OSError, TypeError):
                opened.add(os.path.abspath(os.fsdecode(args[0])))

    def write():
        modules = [vars(each).get("__file__") for each in list(sys.modules.values()) if type(each) is types.ModuleType]
        paths = {path for path in modules if isinstance(path, str)} | {path for path in opened if path.startswith(near)}
        own = [
            path
            for path in paths
            if os.path.isfile(path)
            and not path.startswith(tuple(os.path.join(folder, "") for folder in foreign))
            and not re.search(r"(site|dist)-packages|__pycache__", path)
        ]
        with open(job["reads"], "w", encoding="ascii") as file:
            json.dump(sorted(own), file)

    sys.addaudithook(hear)
    atexit.register(write)


def draws_from(job, names):
    """The calls start again if the code wants another kind of generator, or if its short lists prove to be no rows."""
    source, may_split = calls.Source(), True
    while True:
        try:
            if "step" in job:
                return steps.run(job["call"], repeatable(job["call"], names, 1, source, True), job["step"]), {}
            sample = repeatable(job["call"], names, job["count"], source)
            return calls.collect(job["call"], sample, job["count"], source, may_split)
        except calls.Ragged:
            source, may_split = calls.Source(source.kind), False
        except (AttributeError, TypeError) as error:
            source = source.replacement(error, names)
            if not source:
                raise


def main(job):
    if "reads" in job:
        list_reads(job)
    sys.argv = [job["path"]]
    names = load(job)
    # The file's presence tells workers that the code has been loaded.
    open(job["target"], "w").close()
    columns, facts = draws_from(job, names)
    with open(job["target"], "w", encoding="ascii") as file:
        file.write("\n".join(map(repr, columns[None])) if None in columns else json.dumps(columns))
    if "facts" in job:
        with open(job["facts"], "w", encoding="ascii") as file:
            json.dump(facts, file)


def report(error):
    """The traceback starts at the user's own code."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename in (main.__code__.co_filename, calls.__file__, steps.__file__, "the call", ast.__file__):
        frames = frames.tb_next
    traceback.print_exception(type(error), error, frames)
    if isinstance(error, ModuleNotFoundError):
        print(f"This is {sys.executable}. Select another Python, or set samplerLab.python.", file=sys.stderr)


def read_job():
    with open(os.environ["SAMPLER_LAB_JOB"], encoding="utf-8") as file:
        return json.load(file)


def load_in_worker():
    """A pool replaces a worker that fails, again and again. So a failure here ends the whole run."""
    try:
        job = read_job()
        if os.path.exists(job["target"]):
            load(job)
            return
        print(UNGUARDED, file=sys.stderr)
    except BaseException as error:
        report(error)
    sys.stderr.flush()
    os.kill(int(os.environ["SAMPLER_LAB_PID"]), signal.SIGTERM)
    os._exit(1)


def end_children_at_exit():
    """Windows has no process groups. It has jobs, whose processes can be made to end with the job's last handle."""
    import ctypes

    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION as 32-bit words, of which the fifth holds the flags.
    limits = (ctypes.c_uint32 * (36 if sys.maxsize > 2**32 else 28))()
    extended_limit_information, kill_on_job_close = 9, 0x2000
    limits[4] = kill_on_job_close
    kernel.SetInformationJobObject(job, extended_limit_information, limits, ctypes.sizeof(limits))
    kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))


# A worker that is started afresh, as on Windows and macOS, imports this file again.
if __name__ == "__main__":
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A plot would open a window, and wait until that is closed.
    os.environ["MPLBACKEND"] = "Agg"
    os.environ.update(SAMPLER_LAB_JOB=sys.argv[1], SAMPLER_LAB_PID=str(os.getpid()))
    if sys.platform == "win32":
        with contextlib.suppress(ImportError):
            end_children_at_exit()
    try:
        main(read_job())
    except calls.Unusable as error:
        sys.exit(str(error))
    except SystemExit as error:
        report(error)
        sys.exit(EXITED)
    except Exception as error:
        report(error)
        sys.exit(1)
