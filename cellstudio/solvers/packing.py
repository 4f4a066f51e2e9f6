"""Whether the machines that rules bind can be packed into cells at all, where counting alone cannot tell."""

from collections import defaultdict

from cellstudio.model import Rules, RulesError
from cellstudio.model.words import count, listing

_MOST_STEPS = 50_000  # past this the question is left to the search
_MOST_GROUPS = 300


def check_packing(rules: Rules, groups: list[list[str]], min_cells: int, max_cells: int) -> None:
    group_of = {name: number for number, members in enumerate(groups) for name in members}
    rivals: dict[int, set[int]] = defaultdict(set)
    for first, second in rules.apart:
        rivals[group_of[first]].add(group_of[second])
        rivals[group_of[second]].add(group_of[first])
    pinned = {cell: {group_of[name]} for name, cell in rules.pinned_machines.items()}
    cells = [pinned.get(cell, set()) for cell in {*pinned, *rules.pinned_parts.values()}]
    placed = set().union(*cells)
    bound = [group for group, members in enumerate(groups) if len(members) > 1 or group in rivals]
    waiting = sorted(set(bound) - placed, key=lambda group: (-len(groups[group]), -len(rivals[group])))
    loose = len(groups) - len(placed) - len(waiting)
    least, most = rules.least_sizes[0], rules.max_machines or len(group_of)
    steps = 0

    def size(cell: set[int]) -> int:
        return sum(len(groups[group]) for group in cell)

    def fits(done: int) -> bool:
        nonlocal steps
        steps += len(cells) + 1
        if done == len(waiting) or steps > _MOST_STEPS:
            short = sum(max(least - size(cell), 0) for cell in cells) + least * max(min_cells - len(cells), 0)
            return short <= loose or steps > _MOST_STEPS
        group = waiting[done]
        for cell in list(cells):
            if not cell & rivals[group] and size(cell) + len(groups[group]) <= most:
                cell.add(group)
                if fits(done + 1):
                    return True
                cell.remove(group)
        if len(cells) < max_cells:
            cells.append({group})
            if fits(done + 1):
                return True
            cells.pop()
        return False

    if len(waiting) <= _MOST_GROUPS and not fits(0):
        raise RulesError(_in_words(rules, max_cells))


def _in_words(rules: Rules, max_cells: int) -> str:
    bonds = [f"{first} apart from {second}" for first, second in rules.apart]
    bonds += [f"{first} together with {second}" for first, second in rules.together]
    bonds += ["the pins"] * bool(rules.pinned_machines or rules.pinned_parts)
    sizes = [f"at least {rules.min_machines}"] * (rules.min_machines > 1)
    sizes += [f"at most {rules.max_machines}"] * bool(rules.max_machines)
    cells = count(max_cells, "cell") if rules.min_cells == max_cells else f"{count(max_cells, 'cell')} or fewer"
    sized = f", of {listing(sizes)} machines each," if sizes else ""
    return f"With {cells}{sized} there is no way to keep {listing(bonds, most=8)}."
