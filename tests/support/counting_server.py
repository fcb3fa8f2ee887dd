"""The dashboard, which also writes to a file how many uploads and files' laws it has in memory.

Usage: ``python -m tests.support.counting_server FILE [flags of streamlit run]``
"""

import gc
import sys
import threading
import time
from pathlib import Path

from streamlit.web import cli


def count_for_ever(path):
    while True:
        held = sum(type(item).__name__ in ("Upload", "Empirical") for item in gc.get_objects())
        path.with_suffix(".new").write_text(str(held))
        path.with_suffix(".new").replace(path)
        time.sleep(0.5)


if __name__ == "__main__":
    threading.Thread(target=count_for_ever, args=[Path(sys.argv[1])], daemon=True).start()
    cli.main(["run", "app.py", *sys.argv[2:]])
