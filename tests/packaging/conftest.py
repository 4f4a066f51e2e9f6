"""The builds' modules are scripts, not a package, so they are imported as their commands import them."""

import sys
from pathlib import Path

PACKAGING = Path(__file__).resolve().parents[2] / "packaging"
sys.path += [str(PACKAGING), str(PACKAGING / "inside")]
