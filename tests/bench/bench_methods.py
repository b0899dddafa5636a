"""A method earns its place if some input gets no answer, or takes twice as long, without it."""
import random
import re
from typing import Callable, Optional

import bench_ltl
import bench_prism
import bench_sat
import bench_timed
import bench_trace
import bench_trees
import bench_uppaal
import bench_wide
from families import Model, generate
from runner import REPEAT_BELOW, ROOT, Bench, Measurement, suite

LEAST_LIMIT = 1  # seconds
CERTIFY = ("--certificate", "proof.smt2")
Step = tuple[str, str, int, str]
Case = tuple[str, list[str]]


def reach(b: Bench, steps: list[Step], *more: str) -> list[str]:
    model = Model(*("xy" if any("y" in guard for *_, guard in steps) else "x"))
    for step in steps:
        model.step(*step)
    return ["reach", b.file("model.xml", model.xml()), *more]


def expand(b: Bench) -> Case:
    return "residues 12", ["reach", b.file("model.xml", generate("residues", 12, "no"))]


def flows(b: Bench) -> Case:
    model = bench_wide.nested(random.Random(1), 40, True)
    return "nested cycles of 40 bits", ["reach", b.file("model.xml", model.xml())]


def few_configurations(residue: int) -> list[Step]:
    steps = [("start", "start", 1000003 * k + k * k, f"c % 97 > {9 * k} and c < 10000000")
             for k in range(1, 8)]
    return steps + [("start", "start", 1000003, "c < 10000000"),
                    ("start", "goal", 0, f"c % 1000003 == {residue}")]


def explicit(b: Bench) -> Case:
    return "few configurations, wide updates", reach(b, few_configurations(99))


def forward(b: Bench) -> Case:
    steps = [("start", "start", 4222229, "c < x"), ("start", "down", -11625053, "c == x"),
             ("down", "down", -12167818, ""), ("down", "coins", 0, "c == 0"),
             ("coins", "coins", 12167818, ""), ("coins", "coins", -4222229, ""),
             ("coins", "goal", 0, "c == x + 1")]
    return "two strides to 0, then any amount", reach(b, steps, "--synth")


def backward(b: Bench) -> Case:
    steps = [("start", "start", coin, "") for coin in (1000000007, 998244353, 1234567891)]
    steps += [("start", "goal", 0, "c >= x and x % 7 == 3")]
    return "coins whose sum does not matter", reach(b, steps, "--synth")


def pta(b: Bench, model: str, query: str) -> list[str]:
    return ["pta", b.file("model.imi", model), "--query", query, "--synth"]


def polytopes(b: Bench) -> Case:
    return "6 stages", pta(b, bench_timed.stages(6, 10 ** 9), "AGnot(loc[line] = late)")


def polyhedra(b: Bench) -> Case:
    return "Fischer's protocol, rational", [*pta(b, bench_timed.fischer(3), "AGnot(busy = 2)"),
                                            "--rational"]


def hulls(b: Bench) -> Case:
    model = bench_timed.imitator("p, q : parameter;", {"a": """loc start: invariant x <= p
  when True do {x := 0} goto start; when x = 0 & y > q & y < q goto met; when y = 7 q goto other;
loc other: invariant y <= q when y > 2 & x < p goto met; accepting loc met: True"""}, ["x", "y"])
    return "steps of at most p", [*pta(b, model, "EF(accepting)"), "--assume", "p <= 9 and q <= 9"]


def relaxed(b: Bench) -> Case:
    return "a timer beside a pulse", pta(b, bench_timed.endless_timer(), "AGnot(accepting)")


def cases(b: Bench) -> Case:
    return "a beacon with jitter, p <= 1000", [
        *pta(b, bench_timed.beacon(100, 101), "EF(accepting)"), "--assume", "p <= 1000"]


def ticks(b: Bench) -> Case:
    return "a beacon with jitter", pta(b, bench_timed.beacon(100, 101), "EF(accepting)")


def strides(b: Bench) -> Case:
    return "a slow beacon, p <= 10^12", [*pta(b, bench_timed.beacon(10 ** 6, 10 ** 6),
                                              "EF(accepting)"), "--assume", f"p <= {10 ** 12}"]


def rows(b: Bench) -> Case:
    log = b.file("log.csv", bench_trace.responses(100000, 300, 1000))
    return "100,000 responses", ["trace", log, "G (p -> F[300,1000] s)"]


def laps(b: Bench) -> Case:
    loop, far = b.file("loop.csv", bench_trace.responses(30000, 3, 10)), 3 * 10 ** 24
    return "a far deadline on a long loop", ["trace", loop, f"G (p -> F[{far},{far + 10}] s)",
                                             "--loop", "0", "--offset", "30000"]


def blocks(b: Bench) -> Case:
    word = b.file("word.xml", bench_trace.thue_morse(330))
    return "a Thue-Morse word", ["trace", word, "G (q -> F[1,2] p | !X X true)"]


def sets(b: Bench) -> Case:
    return "doubling on 0, 1, 2, ...", ["trace", b.file("naturals.csv", "value\n0\n"),
                                        "G freeze r. F c == 2 * r", "--loop", "0", "--offset", "1"]


def descent(_: Bench) -> Case:
    return "a counter of 8 bits", ["sat", bench_ltl.binary_counter(8)]


def unrolling(_: Bench) -> Case:
    shifts = " & ".join(f"G (p{i} <-> X p{i + 1})" for i in range(30))
    return "a shift register with one fixed point", ["sat", shifts + " & G (p30 <-> p27 <-> X p0)"]


def zones(_: Bench) -> Case:
    return "a pipeline, unit 10^9", ["sat", bench_sat.pipeline(6, 10 ** 9, 0)]


def segments(_: Bench) -> Case:
    return "missions, unit 10^6", ["sat", bench_sat.mission(10, 10 ** 6)]


def compositions(_: Bench) -> Case:
    formula, options = bench_sat.ring(6)
    return "a ring of 6 values", ["sat", formula, *options]


def product(b: Bench) -> Case:
    return "every word", ["ltl", b.file("model.xml", bench_ltl.any_word(2)), "G F p0 & G F !p0"]


def only_run(b: Bench) -> Case:
    model = ('<automaton version="1"><state id="a" initial="true"/>'
             '<transition from="a" to="a" update="3" guard="c lt 90"/>'
             '<transition from="a" to="a" update="-89" guard="c ge 90"/></automaton>')
    return "not flat, on a sawtooth", ["ltl", b.file("model.xml", model), "G freeze r. X F c == r"]


def state_graph(b: Bench) -> Case:
    return "not flat, on 5 stations", ["ltl", b.file("model.xml", bench_sat.stations(5)),
                                       "G (s0 -> X F[0,4000] s0)"]


def contraction(b: Bench) -> Case:
    return "a backoff of 200", ["reach", b.file("model.prism", bench_prism.backoff(200)),
                                "--target", "goal", "--synth"]


def symbolic(b: Bench) -> Case:
    model = bench_wide.meeting(random.Random(1), 40, True)
    return "meeting strides of 40 bits", ["reach", b.file("model.xml", model.xml())]


def direct(b: Bench) -> Case:
    return "10 guarded receivers", ["pta", b.file("model.xml", bench_uppaal.echoes(10)),
                                    "--query", "1"]


def symmetry(b: Bench) -> Case:
    return "Fischer's protocol, 10 processes", [
        "pta", b.file("model.xml", bench_uppaal.fischer(10)), "--query", "1"]


def focus(_: Bench) -> Case:
    return "a relay of 40 eventualities", ["sat", bench_trees.relay(40)]


def game(_: Bench) -> Case:
    return "a ring of 4 tasks, one starved", ["sat", bench_trees.ring(4)]


def intervals(b: Bench) -> Case:
    model = bench_wide.nested(random.Random(80), 80, False)
    return "nested cycles of even gain", ["reach", b.file("model.xml", model.xml()), *CERTIFY]


def lessons(b: Bench) -> Case:
    title, arguments = expand(b)
    return title, [*arguments, *CERTIFY]


def substitution(b: Bench) -> Case:
    r = random.Random(1)
    weights = [r.getrandbits(40) for _ in range(16)]
    names = ["start", *(f"item{i}" for i in range(len(weights)))]
    steps = [(source, target, update, "")
             for source, target, weight in zip(names, names[1:], weights) for update in (weight, 0)]
    steps += [(names[-1], "goal", 0, f"c == {sum(weights) // 2}")]
    return "a subset sum of 16 items", reach(b, steps, *CERTIFY)


def listing(b: Bench) -> Case:
    return "few configurations, wide updates", reach(b, few_configurations(500), *CERTIFY)


def atoms(b: Bench) -> Case:
    steps = [("start", "start", 16544049, "c < 11494605"), ("start", "coins", 0, "c == y"),
             ("coins", "coins", -2298921, ""), ("coins", "coins", 4583895, ""),
             ("coins", "start", -4583895, "c == x"),
             ("coins", "goal", 0, "c > 13751685 and c == y + 1")]
    return "coins with a common factor", reach(b, steps, *CERTIFY)


def reached(b: Bench) -> Case:
    steps = [("start", "start", 3055829, "c < 15279145"), ("start", "start", 3055829, "c == y"),
             ("start", "low", -9460416, "c > 47303494"), ("low", "low", 9460416, "c < 9460416"),
             ("low", "coins", 6757642, ""), ("coins", "coins", 3055829, "c < x"),
             ("coins", "coins", 9460416, ""), ("coins", "last", 0, "c < y"),
             ("last", "goal", 0, "c == x + 1")]
    return "coins behind a gate that is too high", reach(b, steps, *CERTIFY)


def harmless(b: Bench) -> Case:
    steps = [("start", "start", 7021007, "c < x"), ("start", "coins", 9000138, "c < x"),
             ("coins", "coins", 17422439, ""), ("coins", "coins", -7021007, "c > 18000276"),
             ("coins", "low", -9000138, "c < 18000276"), ("low", "goal", 0, "c == 1")]
    return "coins that never lead low enough", reach(b, steps, *CERTIFY)


def ceilings(b: Bench) -> Case:
    r = random.Random(2)
    steps = [("start", "start", bench_wide.number(r, 31), "") for _ in range(5)]
    steps += [("start", "goal", 0, f"c == {18 * 2 ** 30 + 1}")]
    return "an amount that 5 coins cannot pay", reach(b, steps, *CERTIFY)


CASES: list[Callable[[Bench], Case]] = [
    contraction, expand, symbolic, explicit, flows, forward, backward, product, state_graph,
    only_run, direct, symmetry, polyhedra, hulls, relaxed, polytopes, cases, ticks, strides,
    descent, unrolling, zones, segments, compositions, rows, laps, blocks, sets, intervals, lessons,
    substitution, listing, atoms, reached, harmless, ceilings, focus, game]


def attempt(b: Bench, arguments: list[str], method: str, limit: float) -> Optional[Measurement]:
    """None if the answer, or a certificate that was asked for, is missing."""
    proof = b.folder / CERTIFY[1]
    proof.unlink(missing_ok=True)
    command = [str(b.program), *arguments, "--method", method, "--timeout", f"{limit:.1f}"]
    run = b.once(command, b.limit)
    if run.answer == "error":
        b.fault(f"--method {method}: {run.errors.strip()}")
    complete = run.answer in ("yes", "no") and proof.exists() == (CERTIFY[0] in arguments)
    return run if complete else None


def median(b: Bench, arguments: list[str], method: str, first: Measurement) -> Measurement:
    if b.quick or first.seconds >= REPEAT_BELOW / 2:
        return first
    return b.repeated([str(b.program), *arguments, "--method", method], b.limit)


@suite("methods", "Each method turned off in turn")
def methods(b: Bench) -> None:
    known = {case.__name__.replace("_", "-"): case for case in CASES}
    table = []
    for name in re.findall(r'^METHOD\("(.*?)"', (ROOT / "src/base/methods.def").read_text(), re.M):
        if name not in known:
            b.fault(f"the method {name} has no case")
            continue
        title, arguments = known[name](b)
        whole, alone = (attempt(b, arguments, method, b.limit) for method in ("auto", name))
        if not whole or not alone:
            b.fault(f"{title}: no answer with --method {name if whole else 'auto'}")
            continue
        without = attempt(b, arguments, f"no-{name}",
                          0.1 if b.quick else max(LEAST_LIMIT, 3 * whole.seconds))
        if any(run and run.answer != whole.answer for run in (alone, without)):
            b.fault(f"{title}: the answer depends on {name}")
        whole = median(b, arguments, "auto", whole)
        without = without and median(b, arguments, f"no-{name}", without)
        table.append([f"`{name}`", title, whole.time,
                      *([without.time, without.over(whole)] if without else ["no answer", ""])])
    b.table(["Method", "Case", "With it", "Without", "Factor"], table)
    b.note(f"Without its method, a case gets three times as long, and at least {LEAST_LIMIT} s."
           " For the methods that find invariants, an answer includes its certificate.")
