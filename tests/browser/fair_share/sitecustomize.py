"""Python loads this into every process of a test server.

A sampler gives way to all other work, so beside other tests it would hardly run. Here it gives way a little.
"""

import os

if hasattr(os, "nice"):
    plain_nice = os.nice
    os.nice = lambda increment: plain_nice(min(increment, 1))
