"""Decouple and verify the 60 published rows, and race the paper's algorithm on three."""

from measuring import (
    PAPER,
    ROWS,
    Table,
    Targets,
    decouple_and_verify,
    in_fresh_process,
    peak_megabytes,
    timed,
)


def alone(name):
    return timed(decouple_and_verify, name)[1], peak_megabytes()


def run():
    table, total = Table("speed", "row", "q", "t", "seconds", "published seconds"), 0
    for name in PAPER:
        seconds, row = timed(decouple_and_verify, name)[1], ROWS[name]
        table.add(name, int(row["q"]), int(row["t"]), seconds, float(row["paper_seconds"]))
        total += seconds
    targets = Targets("speed")
    targets.at_most("all 60 rows, seconds", total, 15)
    seconds, megabytes = in_fresh_process(alone, "A15")
    targets.at_most("A15, seconds", seconds, 1)
    targets.at_most("A15, MB", megabytes, 500)
    for name in ("A22", "A25", "B26"):
        slow, fast = (
            min(timed(decouple_and_verify, name, algorithm=algorithm)[1] for _ in range(3))
            for algorithm in ("groebner", None)
        )
        targets.note(f"{name} by Groebner bases, seconds", slow)
        targets.at_least(f"{name}, times faster than that", slow / fast, 30)
    return table, targets
