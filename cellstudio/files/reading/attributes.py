"""Rows and columns that are about a matrix and not in it, such as totals, quantities and weights."""

import numpy as np

from cellstudio.files.reading.headers import SURE, is_about_something_else, is_header_word, is_total, weight
from cellstudio.model.arrays import Floats, Ints


def is_attribute(name: str) -> bool:
    """By its name alone."""
    if len(name) > 40 or name[-1:].isdigit() or not name:
        return False
    return _is_figure(name) or _names(name, "order", "part") or is_about_something_else(name)


def marked_all_the_same(names: dict[int, str], lines: Ints, values: Floats, length: int) -> set[int]:
    """The rows or columns named like attributes that hold marks like the rest, as a part called Base does.

    `lines` and `values` give the row or column of each filled cell and its number, NaN for a text.
    """
    named = {line: name for line, name in names.items() if is_attribute(name)}
    usual = np.nanmax(values[np.isin(lines, list(names.keys() - named.keys()))], initial=0)
    largest = usual if usual <= 1 else 2 * usual  # one route may be much longer than the others
    found = set()
    for line in (line for line, name in named.items() if not _is_figure(name)):
        own = values[lines == line]
        if 0 < np.count_nonzero(own) < length and (own <= largest).all():
            found.add(line)
    return found


def _is_figure(name: str) -> bool:
    return _names(name, "quantity", "time", "setup", "cell") or is_total(name)


def _names(name: str, *roles: str) -> bool:
    return weight(name, *roles) >= SURE and is_header_word(name)
