import collections
import os
import time


def T(name, default):
    return type(default)(os.environ.get(name, default))


V = T("V", 0)
t0 = time.process_time()


def log(level, *a):
    if V >= level:
        print(f"{time.thread_time():7.2f}", *a, flush=True)
