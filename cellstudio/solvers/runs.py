"""Running a method, once or many times, and keeping the best layout that obeys the rules."""

import time
from collections.abc import Callable

import numpy as np

from cellstudio.model import Layout, RulesError
from cellstudio.solvers.crew import Crew
from cellstudio.solvers.hybrid import hybrid
from cellstudio.solvers.options import METHODS, Options
from cellstudio.solvers.paper import paper
from cellstudio.solvers.problem import Problem
from cellstudio.solvers.results import Progress, Result
from cellstudio.solvers.search import Individual, Search
from cellstudio.solvers.textbook import linkage, roc

_METHODS = {"hybrid": hybrid, "paper": paper, "roc": roc, "linkage": linkage}


def find_cells(
    problem: Problem,
    options: Options,
    start: Layout | None,
    on_progress: Callable[[Progress], None] | None,
    stop: Callable[[], bool] | None,
    time_limit: float | None,
) -> Result:
    began = time.perf_counter()
    with Crew(options.threads, time_limit, stop) as crew:
        search = Search(problem, options, crew)
        record = _Record(search, start)
        genes = None
        if start:
            genes = search.genes_of(start.machine_cells[problem.machines], start.part_cells[problem.parts])
        generation, run_values = 0, []
        for run in range(options.runs):
            champion = None
            for best, mean in _METHODS[options.method](search, np.random.default_rng(options.seed + run), genes):
                generation += 1
                if champion is None or best.rank > champion.rank:
                    champion = best
                    record.offer(best)
                if on_progress:
                    value = _value(record.layout, options) if record.layout else search.value(champion.fitness)
                    on_progress(
                        Progress(generation=generation, best=value, mean=search.value(mean), layout=record.layout)
                    )
                if crew.halted():
                    break
            if champion and champion.broken and options.method != "hybrid":
                champion = search.adjusted(champion.genes)
                record.offer(champion)
            if champion and not champion.broken:
                run_values.append(search.value(champion.fitness))
            if crew.ended:
                break
        layout = record.final()
    counted = options.generations and options.method in ("hybrid", "paper")
    return Result(
        layout=layout,
        rules=problem.rules,
        options=options,
        seconds=time.perf_counter() - began,
        generations=generation,
        ended=crew.ended or ("generations" if counted else "finished"),
        run_values=tuple(run_values or [_value(layout, options)]),
        warnings=record.warnings,
    )


def _value(layout: Layout, options: Options) -> float:
    return layout.measures.moves or 0.0 if options.objective == "moves" else float(layout.measures.efficacy)


class _Record:
    """The best layout so far. The model checks and scores each one itself, whatever a kernel said of it."""

    def __init__(self, search: Search, start: Layout | None) -> None:
        self._search, self._rules = search, search.problem.rules
        self._nearest: Individual | None = None
        self.layout = start if start and not self._rules.broken_by(start) else None
        self.warnings: tuple[str, ...] = ()

    def offer(self, individual: Individual) -> None:
        if self._nearest is not None and individual.rank <= self._nearest.rank:
            return
        self._nearest = individual
        layout = self._search.layout(individual)
        if not self._rules.broken_by(layout) and (not self.layout or self._merit(layout) > self._merit(self.layout)):
            self.layout = layout
            method = METHODS[self._search.options.method]
            adjusted = f"{method} gave no better layout within the rules, so this one was adjusted to meet them."
            self.warnings = (adjusted,) if individual.adjusted else ()

    def final(self) -> Layout:
        if self.layout:
            return self.layout
        if self._search.crew.ended or self._nearest is None:
            raise RulesError("The search was cut short before it found a layout that meets the rules.")
        broken = " ".join(self._rules.broken_by(self._search.layout(self._nearest))[:3])
        raise RulesError(f"No layout was found that meets all the rules. In the nearest: {broken}")

    def _merit(self, layout: Layout) -> tuple[float, object]:
        measures = layout.measures
        return -(measures.moves or 0) if self._search.options.objective == "moves" else 0, measures.efficacy
