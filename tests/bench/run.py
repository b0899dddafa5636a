#!/usr/bin/env python3
"""Runs the suites in tests/bench/bench_*.py, and prints Markdown."""
import argparse
import importlib
import os
import platform
import re
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
runner = importlib.import_module("runner")
baseline = importlib.import_module("baseline")


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") / 2 ** 30
    return f"{name[1] if name else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB"


def main() -> int:
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        importlib.import_module(path.stem)
    listing = "".join(f"\n  {name:12}{title}" for name, (title, _) in runner.SUITES.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog="suites:" + listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="default: all")
    parser.add_argument("--ocap", type=Path, default=runner.ROOT / "build" / "ocap")
    parser.add_argument("--baseline", type=Path, metavar="OCAP",
                        help="compare with another build, and not with the peers")
    parser.add_argument("--limit", type=float, default=60, help="seconds for ocap (60)")
    parser.add_argument("--peer-limit", type=float, default=10, help="seconds for a peer (10)")
    parser.add_argument("--quick", action="store_true", help="small sizes, to try the suites out")
    options = parser.parse_args()
    for name in set(options.suites) - set(runner.SUITES):
        parser.error(f"there is no suite {name}; --help lists them")
    if options.baseline and not os.access(options.baseline, os.X_OK):
        parser.error(f"{options.baseline} is not a program")
    with tempfile.TemporaryDirectory() as folder:
        settings = (options.ocap.resolve(), Path(folder), options.limit, options.peer_limit,
                    options.quick)
        bench = (baseline.Comparison(options.baseline.resolve(), *settings) if options.baseline
                 else runner.Bench(*settings))
        bench.note(f"Measured on {machine()}. Times are by the wall clock and include start-up and"
                   f" reading; those under {runner.REPEAT_BELOW:g} s are the median of"
                   f" {1 if options.quick else runner.REPEATS}. Memory is the peak resident size.")
        for name in options.suites or runner.SUITES:
            title, function = runner.SUITES[name]
            bench.note(f"## {title}")
            bench.suite = name
            function(bench)
        bench.finish()
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
