"""Formulas on long logs, periodic words, straight-line programs and deterministic machines."""
import random

from runner import Bench, factor, suite

TICKET = "G freeze r. (req -> F (serve & c == r))"


def responses(rows: int, low: int, high: int) -> str:
    """Each p is answered by an s after `low` to `high` time units."""
    r = random.Random(1)
    lines = ["time,p,s"]
    due = -1
    for time in range(rows):
        asks = time > due and time + high < rows
        due = time + r.randint(low, high) if asks else due
        lines.append(f"{time},{asks},{time == due}")
    return "\n".join(lines) + "\n"


def tickets(rows: int, order: str, holds: bool) -> str:
    """Every ticket is requested once. It is served later, unless the property is to fail: then
    all but the first few never are."""
    r = random.Random(2)
    count = rows // 2
    numbers = list(range(count)) if order == "ascending" else r.sample(range(10**12), count)
    served = [n if holds or i < 10 else -1 - n for i, n in enumerate(numbers)]
    asks, answers = [f"{n},1,0" for n in numbers], [f"{n},0,1" for n in served]
    if order == "ascending":
        lines = [line for n, s in zip(numbers, served)
                 for line in (f"{n},1,0", f"{n},0,{int(s >= 0)}")]
    else:
        r.shuffle(answers)
        lines = asks + answers
    return "value,req,serve\n" + "\n".join(lines) + "\n"


@suite("logs", "Formulas on long logs, with reading included")
def logs(b: Bench) -> None:
    sizes = [1000, 10000] if b.quick else [100000, 1000000]
    cases = [(f"G (p -> F[{low},{high}] s)", "", "yes", [responses(n, low, high) for n in sizes])
             for low, high in ((3, 10), (300, 1000))]
    cases += [(TICKET, f"{order} values", "yes" if holds else "no",
               [tickets(n, order, holds) for n in sizes])
              for order in ("ascending", "random") for holds in (True, False)]
    table = []
    for formula, remark, answer, files in cases:
        name = f"{remark.split(' ')[0] or 'responses'}-{answer}"
        small, large = (b.ocap("trace", b.file(f"{name}-{n}.csv", content), formula, expect=answer)
                        for n, content in zip(sizes, files))
        table.append([f"`{formula}` {remark}", answer, small.time, large.time,
                      factor(large.seconds / small.seconds), large.memory])
    b.table(["Formula", "Answer", *(f"{n:,} rows" for n in sizes), "Ratio", "Memory"], table)


def game(numbers: list[int]) -> str:
    """For each number, one player picks it or 1, and the other must then pick the other."""
    formula = f"c == x + {sum(numbers) + len(numbers)}"
    for n in numbers:
        move = f"(c == y + 1 | c == y + {n})"
        formula = f"freeze y. G ({move} -> freeze y. F ({move} & {formula}))"
    return f"freeze x. {formula}"


def thue_morse(levels: int) -> str:
    blocks = [f'<block id="{a}0"><row value="0" labels="{a}"/></block>' for a in "pq"]
    blocks += [f'<block id="{a}{i + 1}"><use block="{a}{i}"/>'
               f'<use block="{other}{i}" shift="{2**i}"/></block>'
               for i in range(levels) for a, other in (("p", "q"), ("q", "p"))]
    return f'<word version="1">{"".join(blocks)}<use block="p{levels}"/></word>'


def sawtooth(height: int) -> str:
    return f"""<automaton version="1">
      <state id="up" initial="true" labels="req"/><state id="down" labels="serve"/>
      <transition from="up" to="up" guard="c lt {height}" update="+1"/>
      <transition from="up" to="down" guard="c == {height}"/>
      <transition from="down" to="down" update="-1"/>
      <transition from="down" to="up" guard="c == 0"/></automaton>"""


@suite("compressed", "Formulas on words that cannot be written out")
def compressed(b: Bench) -> None:
    digits = [10] if b.quick else [10, 30, 100]
    naturals = b.file("naturals.csv", "value\n0\n")
    rows: list[list[str]] = [["subset-sum game of 3 rounds on 0, 1, 2, ..."],
                             ["bounded response on a Thue-Morse word"],
                             ["the ticket property on a sawtooth machine"]]
    for d in digits:
        numbers = [10**d, 3 * 10**d, 7 * 10**d]
        runs = [b.ocap("trace", naturals, game(numbers), "--loop", "0", "--offset", "1",
                       expect="yes"),
                b.ocap("trace", b.file("word.xml", thue_morse((10**d).bit_length())),
                       "G (q -> F[1,2] p | !X X true)", expect="yes"),
                b.ocap("ltl", b.file("saw.xml", sawtooth(10**d)), TICKET, expect="yes")]
        for row, run in zip(rows, runs):
            row.append(run.time)
    b.table(["Case", *(f"numbers of {d} digits" for d in digits)], rows)
