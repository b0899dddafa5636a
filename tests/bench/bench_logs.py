"""Logs with text columns, keys and past operators, whole and followed."""
import random

from runner import Bench, factor, suite

KEYED = 'G (event == "open" -> freeze k = file. F[0,100000] (event == "close" & file == k))'


def events(rows: int) -> str:
    """5,000 files are opened, written and closed. In the end all are closed."""
    r = random.Random(3)
    lines = ["time,event,file,load"]
    is_open = [False] * 5000
    for time in range(rows):
        closing = time >= rows - len(is_open)
        key = rows - 1 - time if closing else r.randrange(len(is_open))
        event = "open" if not is_open[key] else "close" if r.random() < 0.7 else "write"
        event = ("close" if is_open[key] else "idle") if closing else event
        is_open[key] = event in ("open", "write")
        lines.append(f"{time},{event},f{key},{r.randrange(400) / 10}")
    return "\n".join(lines) + "\n"


def flags(rows: int, shuffled: bool = False) -> str:
    """q at least every tenth row, and z early; the last row has s and the greatest value."""
    r = random.Random(4)
    lines = ["time,p,q,s,z"]
    for i in range(rows):
        last = i == rows - 1
        value = r.randrange(rows) if shuffled and not last else i
        lines.append(f"{value},{int(r.random() < 0.3 and 100 < i and not last)},"
                     f"{int(i % 10 == 0 or last)},{int(last or r.random() < 0.1)},{int(i < 50)}")
    return "\n".join(lines) + "\n"


@suite("columns", "Logs with keys and past operators, beside awk summing one column")
def columns(b: Bench) -> None:
    rows = 20000 if b.quick else 1000000
    keyed, plain = b.file("events.csv", events(rows)), b.file("flags.csv", flags(rows))
    awk = {log: b.peer(["awk", "-F,", "{ s += $1 } END { print s }", log])
           for log in (keyed, plain)}
    cases = [(plain, "no slower than before", ["G (p -> F[0,20] q)"]),
             (plain, "0.1 s", ["G (p -> F[0,20] q)", "--positions"]),
             (keyed, "3 times awk, 100 MiB", [KEYED]),
             (keyed, "the same",
              ['G (event == "close" -> freeze k = file. O (event == "open" & file == k))']),
             (plain, "the same", ["G (p -> (!z S[0,20] q))"]),
             (plain, "3 times awk", ["G freeze r. (p -> !F (q & F (z & c <= r + 10)))"]),
             (keyed, "", ['G (event == "open" -> F[0,100000] event == "close")', "--by", "file"])]
    table = []
    for log, target, arguments in cases:
        run = b.ocap("trace", log, *arguments, expect="yes")
        table.append([f"`{' '.join(arguments)}`", run.time, run.over(awk[log]), run.memory, target])
    b.table([f"On {rows:,} rows", "Time", "Times awk", "Memory", "Target"], table)

    table = []
    for formula, shuffled in [("G freeze r. (p -> G (q -> F (s & c >= r)))", False),
                              ("G freeze r. (p -> G (q -> F (s & c >= r)))", True),
                              ("G freeze r. (p -> X G (c / 60 >= r / 60))", False)]:
        small, large = (b.ocap("trace", b.file("log.csv", flags(n, shuffled)), formula,
                               expect="yes") for n in (rows // 10, rows))
        table.append([f"`{formula}`{', unordered values' if shuffled else ''}", small.time,
                      large.time, factor(large.seconds / small.seconds), "15"])
    b.table(["Formula", f"{rows // 10:,} rows", f"{rows:,} rows", "Ratio", "Target"], table)


@suite("follow", "Following a log through a pipe")
def follow(b: Bench) -> None:
    table = []
    for rows in [10000] if b.quick else [100000, 10000000]:
        # Each request has a new key, and is answered 101 rows later.
        writer = ('BEGIN { print "time,p,id"; for (i = 0; i < %d; i++) '
                  'print i "," 1 - i %% 2 ",k" (i %% 2 ? i - 101 : i) }' % rows)
        log = b.file("long.csv", "")
        b.once(["sh", "-c", 'awk "$0" > "$1"', writer, log], 60)
        run = b.repeated(["sh", "-c", 'exec "$0" trace - "$1" --follow --allow-open --quiet < "$2"',
                          str(b.program), "G (p -> freeze k = id. F[0,200] (!p & id == k))", log],
                         b.limit)
        if run.answer != "yes":
            b.fault(f"--follow on {rows} rows: {run.answer} {run.errors}")
        table.append([f"{rows:,}", run.time, run.memory, "30 MiB"])
    b.table(["Rows, with a keyed deadline", "Time", "Memory", "Target"], table)
