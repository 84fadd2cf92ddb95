r"""
The command ``simulate``.

EXAMPLES::

    sage: from sage_tcss.cli import main
    sage: _ = main(["simulate", "A01", "--scales", "3", "-p", "0.1", "--workers", "1"])
    Depolarizing noise on the BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
    ...
      [[54, 4]]  0.1  default  100 ...
"""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict

from .. import decoders
from .._errors import TCSSError, integer
from .._text import check_writable
from ..finite import Torus
from ..plotting._decoding import check_figure_path, plot_simulation
from ._common import Report, chosen_source, is_finite, plane_code_of, torus_of

_HEADER = ("p", "decoder", "failures", "shots", "rate", "95% interval", "time per shot")


def _chosen_tori(arguments: Namespace) -> list[Torus]:
    source, tori = chosen_source(arguments), []
    if arguments.scales:
        code = plane_code_of(source, arguments)
        for scale in (integer(scale, "each of --scales", 1) for scale in arguments.scales):
            tori.append(
                code.on_torus([(scale * a, scale * b) for a, b in code.superlattice().basis()])
            )
    chosen = [((width, 0), (0, height)) for width, height in arguments.size] + arguments.periods
    if not tori and not chosen and not is_finite(source):
        raise TCSSError("choose some tori, such as --scales 4 6, --size 12 6 or --periods 12,0 3,6")
    tori += [torus_of(source, periods, arguments) for periods in chosen]
    return tori or [torus_of(source, None, arguments)]


def _cells(result: decoders.SimulationResult) -> tuple[str, ...]:
    low, high = result.interval()
    return (
        f"{result.p:g}",
        result.decoder,
        f"{result.failures:,}",
        f"{result.shots:,}",
        f"{result.rate():.3g}",
        f"{low:.3g} to {high:.3g}",
        f"{result.seconds_per_shot() * 1e6:,.1f} us",
    )


def _report(results: list[decoders.SimulationResult], arguments: Namespace) -> Report:
    report = Report(f"Depolarizing noise on the {results[0].code}")
    report.add("checks", checks=arguments.checks).add("seed", seed=arguments.seed)
    table = [_HEADER, *map(_cells, results)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for label, cells in zip(["code", *(f"[[{r.n}, {r.k}]]" for r in results)], table, strict=True):
        report.add(label, "  ".join(map(str.ljust, cells, widths)).rstrip())
    report.data["results"] = [
        {**asdict(result), "rate": result.rate(), "interval": result.interval()}
        for result in results
    ]
    return report


def simulate(arguments: Namespace) -> Report:
    if arguments.plot is not None:
        check_figure_path(arguments.plot)
        if arguments.output and check_writable(arguments.output) == check_writable(arguments.plot):
            raise TCSSError("--output and --plot name the same file")
    results = decoders.simulate(
        _chosen_tori(arguments),
        arguments.rates,
        arguments.decoders,
        checks=arguments.checks,
        max_shots=integer(arguments.max_shots, "--max-shots", 1),
        max_failures=integer(arguments.max_failures, "--max-failures", 1),
        seed=arguments.seed,
        workers=arguments.workers,
        path=arguments.output,
    )
    report = _report(results, arguments)
    if arguments.output:
        report.add("counts", arguments.output)
    if arguments.plot:
        plot_simulation(results, arguments.plot)
        report.add("figure", arguments.plot)
    return report
