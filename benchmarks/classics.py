"""The methods on the 35 classic matrices and on real shops: python -m benchmarks.classics [SEEDS]."""

import sys
from fractions import Fraction
from statistics import fmean

from benchmarks.inputs import INSTANCES, SHEETS, planted_sheet, table
from cellstudio import Options, Rules, read, solve

Case = tuple[str, Rules, str]  # a matrix, its rules and its best known efficacy


def against_known(title: str, cases: list[Case], seeds: int, method: str = "hybrid") -> None:
    gaps, seconds = [], 0.0
    for instance, rules, known in cases:
        shop = read(INSTANCES / instance).shop
        results = [solve(shop, rules, Options(method=method, seed=seed)) for seed in range(1, seeds + 1)]
        gaps += [Fraction(known) - result.layout.measures.efficacy for result in results]
        seconds += fmean(result.seconds for result in results)
    reached, beaten = sum(gap <= 0 for gap in gaps), sum(gap < 0 for gap in gaps)
    gap = 100 * fmean(max(gap, 0) for gap in gaps)
    print(f"| {title} | {method} | {reached} of {len(gaps)} | {beaten} | {gap:.2f} | {seconds:.2f} |", flush=True)


def real_shops(seeds: int) -> None:
    print("\n| Shop | Objective | Best | Worst | Most seconds |\n|---|---|---|---|---|")
    small_cells = Rules(max_machines=8, allow_residual=True)
    for path, rules, objective in (
        (SHEETS / "machine_shop_log.csv", Rules(), "efficacy"),
        (SHEETS / "job_shop_792.csv", Rules(), "efficacy"),
        (SHEETS / "job_shop_792.csv", small_cells, "moves"),
        (planted_sheet(50, 500, 8), small_cells, "moves"),
    ):
        shop = read(path).shop
        results = [solve(shop, rules, Options(objective=objective, seed=seed)) for seed in range(1, seeds + 1)]
        values = sorted((result.run_values[0] for result in results), reverse=objective == "efficacy")
        slowest = max(result.seconds for result in results)
        print(f"| {path.name} | {objective} | {values[0]:.6g} | {values[-1]:.6g} | {slowest:.2f} |", flush=True)


def main(seeds: int = 10) -> None:
    best = table("best.csv")

    def cases(column: str, rules: Rules) -> list[Case]:
        return [(row["instance"], rules, row[column]) for row in best]

    print("| Matrices and rules | Method | Best known reached | Beaten | Mean gap, points | Mean seconds, summed |")
    print("|---" * 6 + "|")
    against_known("35, default rules", cases("default", Rules()), seeds)
    against_known("35, residual cells", cases("residual", Rules(allow_residual=True)), seeds)
    against_known("35, two machines and two parts", cases("two_by_two", Rules(min_machines=2, min_parts=2)), seeds)
    at_cells = [
        (row["instance"], Rules(min_cells=int(row["cells"]), max_cells=int(row["cells"])), row["best_at_cells"])
        for row in table("paper.csv")
    ]
    against_known("The paper's 24, at its number of cells", at_cells, seeds)
    for method in ("paper", "linkage", "roc"):
        against_known("35, default rules", cases("default", Rules()), 1, method)
    print(f"\nGRASP-SP, as published: {sum(float(row['grasp_sp_s']) for row in best):.0f} s for the 35.")
    real_shops(seeds)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
