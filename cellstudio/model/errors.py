"""Faults in what the user gave. Each message is fit to show as it stands."""


class CellStudioError(Exception):
    """Something the user can put right; the message names the cause and the place."""


class FileError(CellStudioError):
    """A file cannot be read or written."""


class ShopError(CellStudioError):
    """A shop or a layout does not hold together."""


class RulesError(CellStudioError):
    """Rules or options cannot be met."""
