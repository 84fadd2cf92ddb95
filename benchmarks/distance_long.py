"""The two long tasks: the distance of [[360, 12, 24]], and the search of a family by kd^2/n."""

import resource

from distance import FINITE
from measuring import Table, Targets, timed

from sage_tcss import Family, Torus, survey
from sage_tcss.surveys import best_codes

LIMIT, SIZE = 600, 144


def cpu_seconds():
    """Return the time of this process, and of its workers that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def large_distance(targets):
    torus, start = Torus.bicycle("x^9+y+y^2", "y^3+x^25+x^26", 30, 6), cpu_seconds()
    d, seconds = timed(torus.distance)
    targets.note("distance of the [[360, 12]] code", d)
    targets.at_most("CPU seconds for it", cpu_seconds() - start, LIMIT)
    targets.note("seconds for it", seconds)


def search(targets):
    family, start = Family("1+x+x^a*y^b", "1+y+x^c*y^d", (-3, 3)), cpu_seconds()
    rows, seconds = timed(survey, family, search=SIZE)
    targets.at_most(f"seconds to search {len(family):,} codes up to n = {SIZE}", seconds, LIMIT)
    targets.note("CPU seconds for it", cpu_seconds() - start)
    targets.note("codes that equal no earlier one", sum(not row["same_as"] for row in rows))
    published = {
        int(row["n"]): int(row["k"]) * int(row["d"]) ** 2
        for row in FINITE.values()
        if row["kind"] == "twisted" and int(row["n"]) <= SIZE
    }
    table, matched = Table("search", "n", "k", "d", "kd^2/n", "published", "f", "g", "periods"), 0
    for code in best_codes(rows):
        n, k, d = code["n"], code["k"], code["d"]
        listed = published[n] / n if n in published else ""
        table.add(n, k, d, k * d * d / n, listed, code["f"], code["g"], f"{code['u']}, {code['v']}")
        matched += n in published and k * d * d >= published[n]
    targets.note(
        "published twisted codes that it matches or beats", f"{matched} of {len(published)}"
    )
    return table


def run():
    targets = Targets("distance_long")
    large_distance(targets)
    return targets, search(targets)
