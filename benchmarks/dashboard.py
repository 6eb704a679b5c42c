"""What the dashboard costs: solve time against `sscwlp solve`, and the delay of keys on a large instance.

Run `python -m benchmarks.dashboard` in a checkout. The real command runs in a pseudo-terminal of 160×48.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import formats
from sscwlp.generators import generate
from tests.support.terminal import Terminal

SIZE = (160, 48)
TARGET = 1.15
# What the key does, the key, and text that only its effect draws.
KEYS = [
    ("open the warehouses", "2", "All 1,000 warehouses"),
    ("last row", "G", "Into W1000"),
    ("row above", "k", "Into W999"),
    ("sort", ">", "▲  "),
    ("open the markets", "4", "Markets: 5,000"),
    ("find", "/M4999", "with “M4999”"),
    ("end the search", "\r", "Rerun"),
    ("open the costs", "5", "By warehouse"),
    ("open the map", "6", "Map  ▲"),
    ("open the live view", "1", "Better plans"),
]


def headless_seconds(path, options):
    command = [sys.executable, "-m", "sscwlp_tui", "solve", path, "--json", "--quiet", *options]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["seconds"]


def dashboard_seconds(path, options, folder):
    with Terminal("tui", path, "-o", folder / "plan.json", *options, size=SIZE) as terminal:
        terminal.expect("No plan is cheaper", timeout=3600)
        terminal.press("q")
        terminal.finish()
    return formats.read_result(folder / "plan.json").seconds


def compare_solves(path, options, folder, repeats):
    """The two take turns, so that a drift in the machine's speed falls on both."""
    pairs = [
        (headless_seconds(path, options), dashboard_seconds(path, options, folder)) for _ in range(repeats)
    ]
    headless, dashboard = map(statistics.median, zip(*pairs, strict=True))
    threads = " ".join(options) or "all cores"
    print(f"| {threads} | {headless:.2f} | {dashboard:.2f} | {dashboard / headless:.2f} |", flush=True)


def time_keys(folder, repeats):
    """From writing a key to reading its effect, while the search runs on every core."""
    path, delays = folder / "large.json", defaultdict(list)
    formats.write(generate("network", plants=50, warehouses=1000, markets=5000, ratio=10), path)
    for _ in range(repeats):
        with Terminal("tui", path, size=SIZE) as terminal:
            terminal.expect("Selected: [1-9]")
            for name, keys, effect in KEYS:
                terminal.idle(0.7)
                terminal.press(keys)
                start = time.perf_counter()
                terminal.expect(effect, timeout=20)
                delays[name].append(time.perf_counter() - start)
            terminal.press("q")
            start = time.perf_counter()
            terminal.finish()
            delays["quit, and print the plan"].append(time.perf_counter() - start)
    print("\n| Key, at 1,000 warehouses × 5,000 markets | Median, ms | Worst, ms |\n|---|---|---|")
    for name, seconds in delays.items():
        print(f"| {name} | {1000 * statistics.median(seconds):.0f} | {1000 * max(seconds):.0f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default=Path(__file__).parent.parent / "samples" / "hard.json")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=["solves", "keys"])
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        if arguments.only != "keys":
            print(f"| Threads | Headless, s | Dashboard, s | Ratio (target {TARGET}) |\n|---|---|---|---|")
            for options in (["--threads", "1"], []):
                compare_solves(arguments.instance, options, Path(folder), arguments.repeats)
        if arguments.only != "solves":
            time_keys(Path(folder), arguments.repeats)


if __name__ == "__main__":
    main()
