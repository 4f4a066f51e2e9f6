"""Branco and Rocha's Table 3 beside ours: python -m benchmarks.paper [RUNS]."""

import sys
from statistics import fmean

from benchmarks.inputs import INSTANCES, table
from cellstudio import Options, Rules, read, solve

OTHERS = {"zodiac": "ZODIAC", "grafics": "GRAFICS", "mst": "MST", "gatsp": "GATSP", "ga": "GA"}
OTHERS["goncalves_resende"] = "G&R"


def main(runs: int = 30) -> None:
    titles = ["Problem", "Cells", *OTHERS.values(), "Paper", "Our best", "Our mean", "Seconds a run", "Hybrid"]
    print("| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")
    met, seconds = 0, []
    for row in table("paper.csv"):
        shop = read(INSTANCES / row["instance"]).shop
        rules = Rules(min_cells=int(row["cells"]), max_cells=int(row["cells"]))
        result = solve(shop, rules, Options(method="paper", runs=runs))
        best, mean = 100 * max(result.run_values), 100 * fmean(result.run_values)
        hybrid = 100 * float(solve(shop, rules).layout.measures.efficacy)
        met += round(best, 2) >= float(row["paper_percent"])
        seconds.append(result.seconds / runs)
        theirs = [row[column] for column in ("problem", "cells", *OTHERS, "paper_percent")]
        print(f"| {' | '.join(theirs)} | {best:.2f} | {mean:.2f} | {seconds[-1]:.3f} | {hybrid:.2f} |", flush=True)
    print(f"\nThe paper's value was met or beaten on {met} of {len(seconds)}, at {fmean(seconds):.3f} s a run.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
