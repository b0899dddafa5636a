"""Never stall on a small model, and grow gently on a large one."""
import json
import os
from typing import Optional

import small_models
from families import Model, generate
from runner import Bench, duration, factor, suite

FORCED = ("expand", "symbolic", "flows", "forward", "backward")


def fair_stages(count: int, dropped: Optional[int] = None) -> tuple[str, str]:
    """Each stage may fall back for ever, unless it is treated fairly. So the last is passed again
    and again, unless one condition is dropped."""
    model = Model("x")
    model.final = set()
    model.step("start", "try0")
    for i in range(count):
        model.step(f"try{i}", f"pass{i}", 1, "c < x")
        model.step(f"try{i}", "try0", "reset")
        model.step(f"pass{i}", f"try{(i + 1) % count}")
    fair = " & ".join(f"(G F try{i} -> G F pass{i})" for i in range(count) if i != dropped)
    return model.xml(), f"({fair}) -> G F pass{count - 1}"


@suite("growth", "Long guards, fairness and many parts")
def growth(b: Bench) -> None:
    rows = []

    def row(family: str, size: int, answer: str, target: str, *more: str) -> None:
        path = b.file("model.xml", generate(family, 6 if b.quick else size, answer))
        run = b.ocap("reach", path, *more, expect=answer)
        rows.append([" ".join([family, f"{size:,}", answer, *more]), run.time, run.memory, target])

    for family, size in (("whitelist", 300), ("blacklist", 300), ("any_of", 20), ("avoid", 40)):
        row(family, size, "yes", "0.1 s", "--synth")
        row(family, 10 * size, "yes", "20 times that", "--synth")
    row("total", 61, "yes", "0.1 s", "--synth")
    row("parts", 50, "yes", "0.1 s")
    for family, size, target in (("primes", 150, 0.4), ("residues", 60, 0.7), ("ladder", 300, 0.9)):
        row(family, size, "yes", f"{target} s, 100 MiB")
    count = 4 if b.quick else 20
    for dropped, answer in ((None, "yes"), (count // 2, "no")):
        xml, formula = fair_stages(count, dropped)
        run = b.ocap("ltl", b.file("model.xml", xml), formula, "--all-runs", expect=answer)
        rows.append([f"{count} strong fairness conditions, {answer}", run.time, run.memory,
                     "1 s, 100 MiB"])
    b.table(["Case", "Time", "Memory", "Target"], rows)


def seeds(b: Bench, usual: int) -> range:
    return range(3 if b.quick else int(os.environ.get("OCAP_BENCH_MODELS", usual)))


def small_row(b: Bench, models: range, limit: float, *more: str) -> list[str]:
    times = []
    for seed in models:
        command, xml = small_models.generate(seed)
        run = b.once([str(b.program), command, b.file("model.xml", xml), *more, "--json",
                      "--timeout", str(limit)], b.limit)
        reply = json.loads(run.output)
        times.append(run.seconds if run.answer in ("yes", "no") else float("inf"))
        fault = small_models.fault_in(seed, reply, 1 if more else 0)
        if fault or "internal error" in run.output:
            b.fault(fault or f"small model {seed}: {reply['reason']}")
    late = sum(t > limit for t in times)
    return [f"{len(times):,}", duration(sorted(times)[len(times) // 2]), f"{limit:g} s", str(late),
            f"{100 - 100 * late / len(times):.2f}%"]


@suite("small", "Small random models (OCAP_BENCH_MODELS says how many)")
def small(b: Bench) -> None:
    usual = seeds(b, 2000)
    b.table(["Question", "Models", "Median", "Limit", "Late", "Within it", "Target"],
            [["yes or no", *small_row(b, usual, 0.5), "100%"],
             ["the set", *small_row(b, usual, 2, "--synth"), "99.8%"]])


@suite("race", "The race beside its best method, and on one thread")
def race(b: Bench) -> None:
    """On the models that some method answers in 0.5 s. Each gets no longer than the best so far."""
    ratios: dict[str, list[float]] = {"1": [], "2": []}
    gains = []
    for seed in seeds(b, 400):
        command, xml = small_models.generate(seed)
        ask = [str(b.program), command, b.file("model.xml", xml), "--synth"]
        two = b.once([*ask, "--threads", "2"], 2).seconds
        best = one = two
        if two > 0.02:
            for name in FORCED:
                run = b.once([*ask, "--method", name], min(best, 0.5))
                best = run.seconds if run.answer in ("yes", "no") else best
            one = b.once([*ask, "--threads", "1"], 4).seconds if best < 0.5 else one
        if best < 0.5:
            ratios["1"].append((one - 0.02) / best)
            ratios["2"].append((two - 0.02) / best)
            gains += [one / two] * (best > 0.05)
    rows = []
    for threads, name in (("2", "Two threads"), ("1", "One thread")):
        found = ratios[threads]
        rows += [[f"{name}: worst time less 20 ms, over the best method", factor(max(found)), "3"],
                 [f"{name}: models above 3, of {len(found)}", str(sum(r > 3 for r in found)), "0"]]
    gain = factor(sorted(gains)[len(gains) // 2]) if gains else "?"
    b.table(["Figure", "Measured", "Target"],
            [*rows, [f"Median gain from two threads, on the {len(gains)} over 50 ms", gain, "1.5"]])
