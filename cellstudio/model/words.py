"""Counts, lists and percentages as messages spell them."""

from collections.abc import Sequence
from fractions import Fraction


def count(number: int, noun: str, plural: str = "") -> str:
    """'1 machine', '4,141 operations'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(names: Sequence[str], most: int = 5) -> str:
    """'Saw, Mill and Drill', or 'Saw, Mill and 12 more' past `most` names."""
    shown = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def percent(share: Fraction | float, decimals: int = 1) -> str:
    """Nearly all is never rounded up to all."""
    points = float(share) * 100
    if points < 100 - 1e-7:  # any closer is all, but for the error of a sum of floats
        points = min(points, 100 - 10**-decimals)
    return f"{points:.{decimals}f}%"


def amount(value: float) -> str:
    """A quantity or a count of moves: '20,894', '12.5'."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def cell_title(name: str) -> str:
    """'Cell 3' for a numbered cell; a name that the user gave stands alone."""
    return f"Cell {name}" if name.isdecimal() else name
