"""Time `sscwlp convert` on a recipe that sums order lines.

    python benchmarks/recipe.py [--lines 100000 1000000] [--repeat 3] [--wide]

The lines are filtered by date, joined to their articles and summed for 5,000 customers, and 50 depots reach
each of those at a distance times a rate. The command runs as a whole process, start-up included, and the
best of the repeats counts. Memory is the peak of the command and its SQL engine together, sampled every
10 ms. --wide adds four columns that the recipe does not use, two of which differ in every line. The targets
are 10 s and 1 GB at a million lines.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

CUSTOMERS, ARTICLES, DEPOTS = 5000, 800, 50
RECIPE = """
format = "sscwlp-recipe"
version = 1
data = "."

[markets]
table = "orders join articles using (article)"
where = "year(date) = 2027"
name = "customer"
demand = 'sum(cases / "cases per pallet")'

[warehouses]
table = "depots"
name = "depot"
fixed_cost = "12 * rent"

[outbound]
table = "roads join depots using (depot)"
where = "customer in (select customer from orders where year(date) = 2027)"
from = "depot"
to = "customer"
unit_cost = "km * rate"
"""


def write_data(folder: Path, lines: int, wide: bool) -> None:
    rng = random.Random(lines)

    def write(name: str, header: str, rows: Iterable[str]) -> None:
        with (folder / f"{name}.csv").open("w", encoding="utf-8") as file:
            file.write(f"{header}\n")
            file.writelines(f"{row}\n" for row in rows)

    def order(number: int) -> str:
        date = f"{rng.choice([2026, 2027, 2027])}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}"
        customer, article = rng.randrange(CUSTOMERS), rng.randrange(ARTICLES)
        cases, value = rng.randint(1, 200), rng.uniform(5, 900)
        cells = f"SO{number:08},{date},{customer:05},A{article},{cases},{value:.2f}"
        if wide:
            entered = f"{date} {rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}"
            cells += f',{entered},{rng.getrandbits(128):032x},"Widget {article}, blue",R{customer % 30}'
        return cells

    header = "order,date,customer,article,cases,value" + ",entered,guid,description,agent" * wide
    write("orders", header, map(order, range(lines)))
    write("articles", "article,cases per pallet", (f"A{a},{rng.randint(20, 90)}" for a in range(ARTICLES)))
    write(
        "depots",
        "depot,rent,rate",
        (f"D{j},{rng.randint(900, 5000)},0.0{rng.randint(4, 9)}" for j in range(DEPOTS)),
    )
    roads = (f"D{j},{k:05},{rng.randint(5, 900)}" for j in range(DEPOTS) for k in range(CUSTOMERS))
    write("roads", "depot,customer,km", roads)
    (folder / "plan.toml").write_text(RECIPE, encoding="utf-8")


def measure(command: list[str]) -> tuple[float, float]:
    """The wall seconds of a command, and the peak megabytes of it and its children."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(True))))
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed with exit code {process.returncode}")
    return time.perf_counter() - start, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lines", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--wide", action="store_true")
    options = parser.parse_args()
    print("| Order lines | Orders, MB | convert, s | Peak memory, MB |")
    print("|--:|--:|--:|--:|")
    for lines in options.lines:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_data(folder, lines, options.wide)
            command = [
                sys.executable,
                "-m",
                "sscwlp_tui",
                "convert",
                f"{folder}/plan.toml",
                f"{folder}/out.json",
            ]
            seconds, megabytes = min(measure(command) for _ in range(options.repeat))
            size = (folder / "orders.csv").stat().st_size / 1e6
            print(f"| {lines:,} | {size:.0f} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
