import subprocess
import sys
from pathlib import Path

NOISY = """
import logging, sys, threading, warnings
from cache.unexpected_errors import explained, keep_logs_private

keep_logs_private()
name = sys.argv[1]
def fail():
    raise KeyError(name)

warnings.warn(f"cannot parse {name}")
logging.getLogger("gunicorn.error").warning(f"Invalid request line: {name}")
try:
    fail()
except KeyError as error:
    logging.getLogger("dash").exception("Error handling %s", name)
    print(explained(error), file=sys.stderr)
(thread := threading.Thread(target=fail)).start()
thread.join()
fail()
"""


def test_logs_say_what_and_where_and_quote_nothing():
    command = [sys.executable, "-c", NOISY, "Telltale"]
    log = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[2]).stderr
    assert "Telltale" not in log
    assert "UserWarning at" in log
    assert "gunicorn.error reported a problem" in log
    assert log.count("KeyError\n") == 4
