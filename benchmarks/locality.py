"""The degrees and column weights of the default map and of the optimized one, on the 60 rows."""

from statistics import geometric_mean, mean

from measuring import PAPER, ROWS, Table, Targets, timed

from sage_tcss import codes


def figures(psi):
    return psi.inverse().degree(), psi.degree(), psi.inverse().column_weight(), psi.column_weight()


def run():
    header = [
        "row",
        "published",
        "default degrees",
        "default weights",
        "optimized degrees",
        "optimized weights",
    ]
    table, found = Table("locality", *header, "lower bounds", "seconds"), {}
    for name in PAPER:
        code, published = codes.by_name(name), int(ROWS[name]["paper_degree"])
        best, seconds = timed(code.decouple, optimize=True)
        best.verify()
        default, optimized = figures(code.decouple()), figures(best)
        bounds = best.inverse().degree_lower_bound(), best.degree_lower_bound()
        pairs = (default[:2], default[2:], optimized[:2], optimized[2:], bounds)
        table.add(name, published, *(f"{a} / {b}" for a, b in pairs), seconds)
        found[name] = published, default, optimized, bounds, seconds
    rows, targets = list(found.values()), Targets("locality")

    def ratio(which, k):
        return geometric_mean(row[which][k] / row[0] for row in rows if row[0])

    targets.at_most(
        "optimized: rows above the published degree", sum(row[2][0] > row[0] for row in rows), 0
    )
    targets.at_most("optimized: inverse degree over published, geometric mean", ratio(2, 0), 0.55)
    targets.note("optimized: forward degree over the same, geometric mean", ratio(2, 1))
    worse = sum(any(row[2][k] > row[1][k] for k in (0, 1)) for row in rows)
    targets.at_most("optimized: rows with either degree above the default's", worse, 0)
    targets.note(
        "optimized: rows whose inverse degree meets the lower bound",
        sum(row[2][0] == row[3][0] for row in rows),
    )
    heavier = sum(any(row[2][k] > row[1][k] for k in (2, 3)) for row in rows)
    targets.note("optimized: rows with either weight above the default's", heavier)
    targets.at_most("optimized: seconds a row, mean", mean(row[4] for row in rows), 10)
    targets.note(
        "default: rows above the published degree", sum(row[1][0] > row[0] for row in rows)
    )
    targets.note("default: inverse degree over published, geometric mean", ratio(1, 0))
    targets.note("default: forward degree over the same, geometric mean", ratio(1, 1))
    return table, targets
