r"""
Monte Carlo estimates of logical error rates under code-capacity depolarizing noise.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders import simulate
    sage: tori = [codes.toric().on_torus((d, 0), (0, d)) for d in (4, 8)]
    sage: small, large = simulate(tori, [0.08], max_failures=50, workers=1)
    sage: small.failures, large.failures, large.interval()[1] < small.interval()[0]
    (50, 50, True)
"""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

from .._errors import TCSSError, integer, one_of
from .._process import num_cores
from .._progress import progress_bar
from ._decoder import BLOCK
from ._kinds import make_decoder
from ._ledger import Ledger, Row
from ._results import SimulationResult
from ._sampling import Batch, Experiment
from ._workers import Workers

# A batch aims at this many seconds, and the file is written about as often.
_PACE = 1.0
_FIRST_BATCH, _LEAST_BATCH = 32, 256


@dataclass
class Point:
    """
    The progress of one experiment.

    ``row`` counts an unbroken run of shots from the first, and ends with the very shot that
    meets a limit. Shots up to ``issued`` are handed out, and batches wait in ``early`` for
    their turn.
    """

    row: Row
    max_shots: int
    max_failures: int
    issued: int
    early: dict[int, Batch] = field(default_factory=dict)

    def is_done(self) -> bool:
        return self.row.shots >= self.max_shots or self.row.failures >= self.max_failures

    def next_batch(self) -> int:
        """Return how many more shots are worth handing out now."""
        row, ahead = self.row, self.issued - self.row.shots
        if self.is_done() or (ahead and not row.shots):
            return 0
        size = _FIRST_BATCH
        if row.shots:
            needed = (self.max_failures - row.failures) * row.shots // max(row.failures, 1)
            affordable = max(_FIRST_BATCH, int(_PACE * row.shots / max(row.seconds, 1e-6)))
            size = min(max(needed, _LEAST_BATCH) - ahead, affordable)
        return max(0, min(size, max(1, BLOCK // row.metadata["n"]), self.max_shots - self.issued))

    def add(self, start: int, batch: Batch) -> None:
        self.early[start] = batch
        while not self.is_done() and (row := self.row).shots in self.early:
            shots, failed, seconds = self.early.pop(row.shots)
            failed = failed[: self.max_failures - row.failures]
            failures = row.failures + len(failed)
            used = int(failed[-1]) + 1 if failures == self.max_failures else shots
            self.row = row._replace(
                shots=row.shots + used,
                failures=failures,
                seconds=row.seconds + seconds * used / shots,
            )


def _several(values: Any, name: str) -> list[Any]:
    try:
        values = [values] if isinstance(values, (str, bytes)) else list(values)
    except TypeError:
        values = [values]
    if not values:
        raise TCSSError(f"{name} is empty, so there is nothing to simulate")
    return list(values)


def simulate(
    tori: Any,
    rates: Any,
    kinds: Any = None,
    *,
    checks: str = "both",
    max_shots: int = 10_000,
    max_failures: int | None = 100,
    seed: int = 0,
    workers: int | None = None,
    path: Any = None,
) -> list[SimulationResult]:
    r"""
    Return a result for each torus, rate and kind of decoder, in that order.

    Each qubit suffers `X`, `Y` or `Z` with probability `p/3` each, and checks are measured
    perfectly. All decoders see the same shots. The counts depend on the seed and the two limits,
    but not on the workers or on interruptions.

    INPUT:

    - ``tori``, ``rates``, ``kinds`` -- one or a list of each; see :func:`make_decoder`
    - ``checks`` -- ``"both"``, where a shot fails if either type does, or ``"X"`` or ``"Z"``
    - ``max_shots``, ``max_failures`` -- a point stops at the shot that reaches either;
      ``max_failures=None`` runs every shot
    - ``seed`` -- the seed of the noise
    - ``workers`` -- the number of processes; by default one for each core
    - ``path`` -- a file in sinter's CSV format that keeps the counts. A later call goes on from
      them, and reports them all even if they exceed its limits
    """
    one_of(checks, "checks", "both", "X", "Z")
    max_shots, seed = integer(max_shots, "max_shots", 1, 2**63), integer(seed, "seed", 0, 2**128)
    max_failures = max_shots if max_failures is None else integer(max_failures, "max_failures", 1)
    workers = num_cores() if workers is None else integer(workers, "workers", 1, 1024)
    ledger = Ledger(path)
    experiments = _experiments(tori, rates, kinds, checks, seed)
    rows = [ledger.find(each.name, each.metadata) for each in experiments]
    points = [Point(row, max_shots, min(max_failures, max_shots), row.shots) for row in rows]
    try:
        _collect(experiments, points, workers, ledger)
    finally:
        ledger.save([point.row for point in points])
    return [_result(*pair) for pair in zip(experiments, points, strict=True)]


def _experiments(tori: Any, rates: Any, kinds: Any, checks: str, seed: int) -> list[Experiment]:
    rates, kinds, distinct = _several(rates, "rates"), _several(kinds, "kinds"), {}
    for torus in _several(tori, "tori"):
        decoders = [make_decoder(torus, p, kind) for p in rates for kind in kinds]
        if not torus.num_logical_qubits():
            raise TCSSError(
                f"the {torus} has no logical qubit, so no shot can fail. "
                "code.tori(n), or tcss torus --list N, lists the tori that have some"
            )
        torus.logical_operators()  # The torus keeps them, and the workers inherit them.
        for experiment in (Experiment(decoder, checks, seed) for decoder in decoders):
            distinct[Row(experiment.name, experiment.metadata).key()] = experiment
    return list(distinct.values())


def _collect(
    experiments: list[Experiment], points: list[Point], count: int, ledger: Ledger
) -> None:
    warm: list[Experiment] = []

    def run(index: int, start: int, shots: int) -> Batch:
        """Run a batch, and keep the tables of only the last two decoders."""
        if experiments[index] not in warm:
            warm.append(experiments[index])
            if len(warm) > 2:
                warm.pop(0).decoder._solvers.clear()
        return experiments[index].run(start, shots)

    saved = time.monotonic()
    with Workers(run, count) as workers, progress_bar("simulating", len(points), "point") as bar:
        bar.miniters = 0  # Redraw as the counts grow, and not only when a point ends.
        bar.dynamic_miniters = False
        while not all(point.is_done() for point in points):
            for index, point in enumerate(points):
                while workers.has_room() and (shots := point.next_batch()):
                    workers.submit((index, point.issued, shots))
                    point.issued += shots
            (index, start, _), batch = workers.collect()
            points[index].add(start, batch)
            if time.monotonic() - saved > _PACE / 2:
                ledger.save([point.row for point in points])
                saved = time.monotonic()
            row = points[index].row
            bar.set_postfix_str(
                f"n={row.metadata['n']} p={row.metadata['p']:g} {row.decoder}: "
                f"{row.failures:,}/{row.shots:,}",
                refresh=False,
            )
            bar.update(sum(point.is_done() for point in points) - bar.n)


def _result(experiment: Experiment, point: Point) -> SimulationResult:
    torus, row = experiment.decoder.torus(), point.row
    n, k, p, checks = (row.metadata[key] for key in ("n", "k", "p", "checks"))
    counts = row.shots, row.failures, row.seconds
    return SimulationResult(
        str(torus.code()), torus.periods(), n, k, p, row.decoder, checks, *counts
    )
