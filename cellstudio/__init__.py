"""Cell Studio finds manufacturing cells and part families from process sheets."""

__version__ = "1.0.0"
