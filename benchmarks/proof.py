"""Times to proof beside the published ones: python -m benchmarks.proof [classics] [shops] [stopping]."""

import sys
import time
from fractions import Fraction
from itertools import pairwise

from benchmarks.inputs import INSTANCES, SHEETS, planted_sheet, table
from cellstudio import Options, prove, read, solve


def classics() -> None:
    print("| Matrix | Best efficacy | Outcome | Seconds | CPLEX, seconds |\n|---|---|---|---|---|")
    seconds = {}
    for row in table("best.csv"):
        result = solve(read(INSTANCES / row["instance"]).shop, options=Options(prove=True, time_limit=600))
        assert result.proof
        assert result.proof.upper_bound >= Fraction(row["default"])
        name = row["instance"].removesuffix(".txt").replace("_", ", ")
        seconds[name[:3]] = result.seconds
        found = f"{result.layout.measures.efficacy} | {result.proof.in_words()} | {result.seconds:.2f}"
        print(f"| {name} | {found} | {row['cplex_proof_s'] or 'not proved'} |", flush=True)
    print(f"\nAll but a34, search included: {sum(seconds.values()) - seconds['a34']:.1f} s\n")


def shops() -> None:
    print("| Shop | Efficacy | Outcome | Seconds |\n|---|---|---|---|")
    planted = [(50, 150, cells, seed) for cells in (3, 4, 5, 8, 12) for seed in (1, 2, 3)]
    large = [(50, 500, 8), (200, 5_000, 25), (500, 20_000, 60)]
    real = [SHEETS / "machine_shop_log.csv", SHEETS / "job_shop_792.csv"]
    for path in (*real, *(planted_sheet(*size) for size in planted + large)):
        proof = prove(solve(read(path).shop).layout, time_limit=60)
        efficacy = float(proof.layout.measures.efficacy)
        print(
            f"| {path.stem} | {efficacy:.4f} | {proof.in_words()} ({proof.ended}) | {proof.seconds:.1f} |", flush=True
        )


def stopping() -> None:
    """Stop is heard at the next poll, so the longest gap between two polls is the longest wait."""
    for path in (INSTANCES / "a34_37x53.txt", SHEETS / "job_shop_792.csv", planted_sheet(500, 20_000, 60)):
        layout, polls = solve(read(path).shop, options=Options(time_limit=1)).layout, []
        proof = prove(layout, time_limit=10, stop=lambda polls=polls: bool(polls.append(time.perf_counter())))
        polls.append(time.perf_counter())
        wait = max((later - earlier for earlier, later in pairwise(polls)), default=proof.seconds)
        print(f"{path.stem}: Stop waits {wait:.3f} s at most; with a limit of 10 s it ended at {proof.seconds:.2f} s")


if __name__ == "__main__":
    for part in (classics, shops, stopping):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
