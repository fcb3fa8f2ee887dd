"""Print the benchmark as a Markdown table: ``python -m benchmarks [part ...]``."""

import argparse
import importlib

from benchmarks.measure import HEADER

PARTS = ("engine", "simulation", "topics", "plan", "reading", "large_file", "browser", "classroom")

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"unknown part {unknown.pop()!r}")
print(HEADER)
for part in parts:
    for row in importlib.import_module(f"benchmarks.{part}").rows():
        print(row, flush=True)
