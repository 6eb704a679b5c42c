"""Time `sscwlp convert` on large CSV files, beside a bare loop of Python's csv module.

    python benchmarks/convert.py [--lanes 100000 1000000 10000000] [--repeat 3] [--style plain]

Both sides run as whole processes, start-up included, and the best of the repeats counts. The targets are
3 times the bare loop and 500 MB at a million lanes, and a cost that grows in step with the lanes.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BARE_LOOP = """
import csv, sys
def loop(path):
    with open(path, newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            for cell in row[4:]:
                if cell:
                    float(cell)
loop(sys.argv[1])
"""
STYLES = {
    "plain": ("{}", "{:.2f}"),
    "digits": ("{}", "{!r}"),
    "quoted": ('"{}"', "{:.2f}"),
}
"""How names and costs are written: with cents, with every digit of a double, or with names in quotes."""


def write_csv(path: Path, lanes: int, style: str) -> None:
    name, cost = (pattern.format for pattern in STYLES[style])
    rng = random.Random(lanes)
    warehouses = [name(f"Depot {j}") for j in range(round((lanes / 4) ** 0.5))]
    markets = [name(f"Town {k}") for k in range(lanes // len(warehouses))]
    with path.open("w", encoding="utf-8") as file:
        file.write("type,name,from,to,supply,capacity,demand,fixed_cost,unit_cost\n")
        file.writelines(
            f"warehouse,{w},,,,{rng.randint(500, 900)},,{rng.randint(900, 5000)},\n" for w in warehouses
        )
        file.writelines(f"market,{market},,,,,{rng.randint(5, 50)},,\n" for market in markets)
        for start in warehouses:
            file.writelines(f"outbound,,{start},{end},,,,,{cost(rng.uniform(1, 200))}\n" for end in markets)


def measure(command: list[str], repeat: int) -> tuple[float, float, float]:
    """The least wall seconds, processor seconds and peak megabytes of a command."""
    runs = []
    for _ in range(repeat):
        start = time.perf_counter()
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed with exit code {process.returncode}")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        runs.append((time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes))
    wall, processor, memory = map(min, zip(*runs, strict=True))
    return wall, processor, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lanes", type=int, nargs="+", default=[100_000, 1_000_000, 10_000_000])
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--style", choices=STYLES, default="plain")
    options = parser.parse_args()
    print(
        "| Lanes | File, MB | csv loop, s | convert, s | Ratio | Ratio of processor time | Peak memory, MB |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.csv"), Path(folder, "out.json")
        for lanes in options.lanes:
            write_csv(source, lanes, options.style)
            bare = measure([sys.executable, "-c", BARE_LOOP, str(source)], options.repeat)
            ours = measure(
                [sys.executable, "-m", "sscwlp_tui", "convert", str(source), str(target)], options.repeat
            )
            print(
                f"| {lanes:,} | {source.stat().st_size / 1e6:.0f} | {bare[0]:.2f} | {ours[0]:.2f} "
                f"| {ours[0] / bare[0]:.1f} | {ours[1] / bare[1]:.1f} | {ours[2]:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
