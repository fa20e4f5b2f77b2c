"""Runs a case again and again, each time in a forked process that meets one fault.

python -m tests.store.crash CASE WORKSPACE, and on each line of standard input a fault:
"kill MODULE FUNCTION NTH" dies by SIGKILL when that call returns; "full BYTES" lets no file
grow past that size. It answers with the exit status and the output, as a line of JSON.
"""

import json
import os
import resource
import signal
import sys
from importlib import import_module
from itertools import count

import expectations
from tests.command import run


def kill(module, name, nth):
    owner, calls = import_module(module), count(1)
    original = getattr(owner, name)

    def then_die(*args, **kwargs):
        result = original(*args, **kwargs)
        if next(calls) == int(nth):
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    setattr(owner, name, then_die)


def full(size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(size), int(size)))


if __name__ == "__main__":
    expectations.warm_up()
    import_module("abasto.pipeline.run")
    for line in sys.stdin:
        fault, *details = line.split()
        reader, writer = os.pipe()
        if (child := os.fork()) == 0:
            {"kill": kill, "full": full}[fault](*details)
            result = run(*sys.argv[1:])
            os.write(writer, (result.out + result.err).encode())
            os._exit(result.code)
        os.close(writer)
        with os.fdopen(reader) as pipe:
            said = pipe.read()
        print(json.dumps([os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), said]), flush=True)
