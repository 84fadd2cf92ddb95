r"""
The arguments of ``tcss``. This module imports nothing heavy.

EXAMPLES::

    sage: from sage_tcss.cli._arguments import build_parser
    sage: build_parser().parse_args(["decouple", "--bb", "1+x", "1+y"]).bb
    ['1+x', '1+y']
"""

from __future__ import annotations

import argparse
import re
from typing import Any

from .. import __version__
from .._limits import MAX_QUBITS, MAX_SURVEY_QUBITS

_EXAMPLES = """examples:
  tcss info gross
  tcss decouple --bb 1+x+xy 1+y+xy -o colour.json
  tcss verify colour.json
  tcss unfold gross --size 12 6
  tcss torus gross --size 12 12 --export decoupling gross.stim
"""


class _Parser(argparse.ArgumentParser):
    def _parse_optional(self, text: str) -> Any:
        """Take ``-x+1`` and ``-2,5`` as values, not as unknown options."""
        return None if re.match(r"-[\dxyXY(\\ ]", text) else super()._parse_optional(text)


class _Noted(argparse.Action):
    """Store a value, and note that it was given and is not the default."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        vars(namespace).update({self.dest: value, f"{self.dest}_given": True})


def _vector(text: str) -> tuple[int, int]:
    try:
        a, b = map(int, text.strip("()[] ").split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a vector such as 12,0 but got {text!r}"
        ) from None
    return a, b


def _command(commands: Any, name: str, run: str, summary: str) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + "."
    )
    parser.add_argument("--json", action="store_true", help="print the summary as JSON")
    parser.set_defaults(run=run)
    return parser


def _add_prime(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prime",
        type=int,
        metavar="P",
        help="the dimension of the qudits (default: as a file states it, or else 2)",
    )


def _add_code(parser: argparse.ArgumentParser) -> None:
    _add_prime(parser)
    parser.add_argument(
        "code",
        nargs="?",
        metavar="CODE",
        help="toric, color_666, color_488, gross, a published row such as A15, "
        "a code file, a file of check matrices, or a saved result",
    )
    parser.add_argument(
        "--bb", nargs=2, metavar=("F", "G"), help="a bivariate bicycle code, such as 1+x+xy 1+y+xy"
    )
    parser.add_argument(
        "--matrices",
        nargs=2,
        metavar=("HX", "HZ"),
        help="a finite code, from two alist, 0/1 text, .npz, .npy or .mtx files",
    )


def _add_limit(parser: argparse.ArgumentParser, default: int = MAX_QUBITS) -> None:
    parser.add_argument(
        "--max-qubits",
        type=int,
        default=default,
        metavar="N",
        help=f"refuse a cell of more qubits than this (default {default:,})",
    )


def _add_decoupling(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    parser.add_argument(
        "--lattice",
        nargs=2,
        type=_vector,
        metavar=("A,B", "C,D"),
        help="two translations that fix every anyon (default: the superlattice)",
    )
    parser.add_argument("--algorithm", choices=["groebner"], help="solve as the paper does, slowly")
    parser.add_argument("--optimize", action="store_true", help="search for a more local map")
    _add_limit(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the result as JSON")


def _add_periods(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--size", nargs=2, type=int, metavar=("L", "M"), help="an L by M torus")
    group.add_argument("--periods", nargs=2, type=_vector, metavar=("A,B", "C,D"), help="any torus")
    return group


def _add_unfold(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    _add_periods(parser)
    parser.add_argument(
        "--lattice",
        nargs=2,
        type=_vector,
        metavar=("A,B", "C,D"),
        help="the cell (default: a small one, or on a torus the finest that holds the periods)",
    )
    parser.add_argument(
        "--logical-gates", action="store_true", help="on a torus, list the gates between the layers"
    )
    _add_limit(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the result as JSON")


def _add_torus(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    _add_periods(parser).add_argument(
        "--list", type=int, metavar="N", help="list the tori of at most N qubits"
    )
    parser.add_argument(
        "--min-logical",
        type=int,
        default=1,
        metavar="K",
        help="list only those with k >= K (default 1)",
    )
    parser.add_argument(
        "--best", type=int, metavar="M", help="list only the M of greatest kd^2/n, with their d"
    )
    parser.add_argument(
        "--distance", action="store_true", help="find the distance, or bounds if time runs out"
    )
    parser.add_argument(
        "--seconds", type=float, metavar="S", help="the time for --distance (default 60, or inf)"
    )
    parser.add_argument(
        "--short", action="store_true", help="find light logical operators; lx and lz export those"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="save the torus as JSON")
    parser.add_argument(
        "--export",
        nargs=2,
        action="append",
        default=[],
        metavar=("WHAT", "FILE"),
        help="write hx, hz, lx, lz or qubits to .npz, .npy, .mtx, .txt or .alist; checks to "
        ".json (qldpc-challenge) or .npz; or the decoupling, unfolding, untwisting or "
        "encoding circuit to .stim or .qasm, or for qudits .chp; may be repeated",
    )
    gate = parser.add_mutually_exclusive_group()
    gate.add_argument(
        "--action", metavar="FILE", help="show the logical action of a .stim, .qasm or .chp circuit"
    )
    gate.add_argument("--translate", type=_vector, metavar="A,B", help="show that of a translation")
    _add_limit(parser)


USUAL_RATES = [0.02, 0.04, 0.06, 0.08, 0.10, 0.12]


class _DecoderNames(list[str]):
    """The choices of ``--decoders``. Settings may follow a name, after a colon."""

    def __contains__(self, text: object) -> bool:
        return super().__contains__(str(text).partition(":")[0])


def _add_simulate(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    add_tori = parser.add_argument_group("tori (each option may be repeated)").add_argument
    add = parser.add_argument
    add_tori(
        "--scales",
        nargs="+",
        type=int,
        action="extend",
        default=[],
        metavar="D",
        help="tori of D by D supercells",
    )
    add_tori(
        "--size",
        nargs=2,
        type=int,
        action="append",
        default=[],
        metavar=("L", "M"),
        help="an L by M torus",
    )
    add_tori(
        "--periods",
        nargs=2,
        type=_vector,
        action="append",
        default=[],
        metavar=("A,B", "C,D"),
        help="any torus",
    )
    add(
        "-p",
        "--rates",
        nargs="+",
        type=float,
        default=USUAL_RATES,
        metavar="P",
        help="error rates (default 0.02 to 0.12, or 0.002 to 0.006 under circuit noise)",
    )
    add(
        "--noise",
        choices=["depolarizing", "circuit"],
        default="depolarizing",
        help="depolarizing with perfect measurements, the default, or a memory experiment",
    )
    add("--rounds", type=int, metavar="R", help="rounds of a memory (default: the distance)")
    add(
        "--detectors",
        choices=["basis", "all"],
        help="the detectors of a memory that the decoder sees (default: those of its basis)",
    )
    add(
        "--decoders",
        nargs="+",
        choices=_DecoderNames(["default", "unitary", "symmetry", "bposd", "bplsd", "tesseract"]),
        default=["default"],
        metavar="KIND",
        help="any of %(choices)s, with settings as in bposd:max_iter=100,schedule=parallel; "
        "all see the same shots",
    )
    add(
        "--checks",
        choices=["X", "Z", "both"],
        default="both",
        help="the checks to decode; with both, the default, a shot fails if either type does",
    )
    add(
        "--max-shots",
        type=int,
        default=10_000,
        metavar="N",
        help="stop a point after N shots (default 10,000)",
    )
    add(
        "--max-failures",
        type=int,
        default=100,
        metavar="N",
        help="stop a point at its Nth failure (default 100)",
    )
    add("--seed", type=int, default=0, help="the seed of the noise (default 0)")
    add("--workers", type=int, metavar="N", help="processes to use (default: one for each core)")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="keep the counts in this sinter CSV file, and resume from it if it exists",
    )
    add("--plot", metavar="FILE", help="draw the figure, as .png, .svg or .pdf")


def _range(text: str) -> tuple[str, tuple[int, int]]:
    match = re.fullmatch(
        r"(?:([a-z])=)?([-+]?\d{1,18})(?:\.\.|:|,)([-+]?\d{1,18})", text.replace(" ", "")
    )
    if not match:
        raise argparse.ArgumentTypeError(
            f"expected a range such as -3..3 or a=0..5 but got {text!r}"
        )
    return match[1] or "exponents", (int(match[2]), int(match[3]))


def _add_memory(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    _add_periods(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="write the circuit to this .stim file")
    add("-p", "--rate", type=float, metavar="P", help="the probability of each fault; -o needs it")
    add("--rounds", type=int, metavar="R", help="the rounds of checks (default: the distance)")
    add("--basis", choices=["X", "Z"], default="Z", help="that of the stored states (default Z)")
    add(
        "--detectors",
        choices=["all", "basis"],
        default="all",
        help="keep all detectors, the default, or only those of the basis",
    )


def _add_survey(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("table", nargs="?", metavar="TABLE", help="a CSV file with the columns f and g")
    add(
        "--family", nargs=2, metavar=("F", "G"), help="letters in exponents vary, as in 1+x+x^a*y^b"
    )
    add(
        "--range",
        type=_range,
        action="append",
        default=[],
        help="-3..3 for all letters, or a=0..5; may be repeated",
    )
    add("-o", "--output", required=True, metavar="FILE", help="the CSV to write, or to resume")
    add("--decouple", action="store_true", help="also decouple, compile and verify each code")
    add("--unfold", action="store_true", help="also unfold, compile and verify each code")
    add("--tori", type=int, metavar="N", help="also name the best tori of at most N qubits")
    add(
        "--search",
        type=int,
        metavar="N",
        help="rank the tori of at most N qubits by kd^2/n, and show the best code for each n",
    )
    _add_prime(parser)
    _add_limit(parser, MAX_SURVEY_QUBITS)
    add("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="use the Dask cluster of this scheduler")


def _add_plot(parser: argparse.ArgumentParser) -> None:
    _add_code(parser)
    add = parser.add_argument
    kinds = [
        "stabilizers",
        "anyons",
        "image",
        "preimage",
        "circuit",
        "cnot",
        "logical",
        "string",
        "layers",
    ]
    add(
        "--kind",
        choices=kinds,
        default=kinds[0],
        action=_Noted,
        help="what to draw (default: a saved map, circuit or torus itself, else the stabilizers)",
    )
    parser.set_defaults(kind_given=False)
    add("-o", "--output", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    add(
        "--pauli",
        choices=["Z", "X"],
        type=str.upper,
        default="Z",
        help="Z operators and e anyons, or X and m",
    )
    add("--qubit", type=int, metavar="J", help="image, preimage, cnot: the qubit of the supercell")
    add(
        "--layers",
        type=int,
        nargs="+",
        metavar="N",
        help="circuit: the layers (default: the first six)",
    )
    add(
        "--sectors",
        type=int,
        nargs=2,
        default=[0, 1],
        metavar=("C", "T"),
        help="cnot: control and target",
    )
    add("--logical", type=int, metavar="J", help="logical: the logical qubit (default 0)")
    add("--step", type=_vector, metavar="A,B", help="string: how far it moves the anyon")
    _add_periods(parser)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tcss",
        description="Decouple 2D topological CSS codes into toric codes and product states.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"sage_tcss {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    info = _command(commands, "info", "_maps.info", "show the anyons and the superlattice")
    _add_code(info)
    info.add_argument("-o", "--output", metavar="FILE", help="save the code as JSON")
    _add_decoupling(_command(commands, "decouple", "_maps.decouple", "build and verify the map"))
    _add_unfold(
        _command(commands, "unfold", "_unfolding.unfold", "unfold into layers, on a small cell")
    )
    circuit = _command(commands, "circuit", "_maps.circuit", "compile the map to CNOT layers")
    _add_decoupling(circuit)
    circuit.add_argument(
        "--reabsorb", action="store_true", help="fold the product states into the toric codes"
    )
    circuit.add_argument(
        "--gates", action="store_true", help="also list every gate and each qubit's role"
    )
    circuit.add_argument(
        "--max-work", type=int, metavar="N", help="stop a search for gates at N units of work"
    )
    verify = _command(commands, "verify", "_maps.verify", "check a saved result exactly")
    verify.add_argument("file", metavar="FILE")
    verify.add_argument("--no-homology", action="store_true", help="leave out Ext and Tor")
    _add_torus(_command(commands, "torus", "_tori.torus", "put a code on a finite torus"))
    simulate = _command(commands, "simulate", "_simulate.simulate", "measure decoders under noise")
    _add_simulate(simulate)
    _add_memory(_command(commands, "memory", "_simulate.memory", "build a noisy memory circuit"))
    _add_survey(_command(commands, "survey", "_surveys.survey", "tabulate many bicycle codes"))
    _add_plot(_command(commands, "plot", "_pictures.plot", "draw a code, a map or a circuit"))
    return parser
