"""How a proof ends early."""


class CutShort(Exception):
    """Ends a proof from wherever it is. What it has shown up to then still holds."""

    def __init__(self, ended: str) -> None:
        self.ended = ended  # a key of results.ENDINGS
