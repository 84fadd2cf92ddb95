r"""
The counts of one simulated point, and their confidence interval.

EXAMPLES::

    sage: from sage_tcss.decoders import SimulationResult
    sage: result = SimulationResult("toric", ((4, 0), (0, 4)), 32, 2, 0.05, "default", "X",
    ....:                           shots=int(1000), failures=int(10), seconds=0.5)
    sage: result.rate(), [round(bound, 4) for bound in result.interval()]
    (0.01, [0.0048, 0.0183])
"""

from __future__ import annotations

from dataclasses import dataclass

from scipy.special import betaincinv

from ..engine.kernel import Basis


@dataclass(frozen=True)
class SimulationResult:
    """
    How one decoder did on one torus at one depolarizing rate ``p``.

    A shot is a failure if any logical qubit is wrong after the correction. ``checks`` is
    ``"X"``, ``"Z"`` or ``"both"``, and ``seconds`` is the processor time spent in decoding.
    """

    code: str
    periods: Basis
    n: int
    k: int
    p: float
    decoder: str
    checks: str
    shots: int
    failures: int
    seconds: float

    def rate(self) -> float:
        """Return the share of shots that failed."""
        return self.failures / self.shots

    def interval(self) -> tuple[float, float]:
        """Return the 95% Clopper–Pearson interval of :meth:`rate`."""
        bad, good = self.failures, self.shots - self.failures
        return (
            float(betaincinv(bad, good + 1, 0.025)) if bad else 0.0,
            float(betaincinv(bad + 1, good, 0.975)) if good else 1.0,
        )

    def seconds_per_shot(self) -> float:
        """Return the mean time to decode a shot, in a batch."""
        return self.seconds / self.shots
