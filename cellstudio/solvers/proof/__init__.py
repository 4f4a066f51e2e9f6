"""The proof that a layout has the highest efficacy there is. Importing this package loads no kernel."""

from cellstudio.solvers.proof.proving import prove, warm_up, within_reach

__all__ = ["prove", "warm_up", "within_reach"]
