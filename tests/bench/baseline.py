"""Runs the suites' commands with two builds of ocap in turn, and compares what they cost."""
import statistics
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

from runner import REPEAT_BELOW, REPEATS, Bench, Measurement, duration, factor

LONGEST_ARGUMENT = 40


class Pair(NamedTuple):
    case: str
    ours: Measurement
    theirs: Measurement

    @property
    def ratio(self) -> float:
        return self.ours.processor_seconds / self.theirs.processor_seconds


class Comparison(Bench):
    """Skips the peers, and prints one table of its own in place of the suites' tables."""

    def __init__(self, baseline: Path, program: Path, folder: Path, limit: float,
                 peer_limit: float, quick: bool) -> None:
        super().__init__(program, folder, limit, peer_limit, quick)
        self.baseline = baseline
        self.pairs: list[Pair] = []
        self.refused = 0

    def has(self, tool: str) -> bool:
        return True

    def peer(self, command: Sequence[str], limit: Optional[float] = None) -> Measurement:
        return Measurement(0, True, self.peer_limit, self.peer_limit, 0, "", "")

    def note(self, paragraph: str) -> None:
        pass

    def describe(self, arguments: Sequence[str]) -> str:
        words = (Path(word).name if word.startswith("/") else word for word in arguments)
        return " ".join(word if len(word) <= LONGEST_ARGUMENT else word[:LONGEST_ARGUMENT] + "..."
                        for word in words).replace("|", "\\|")

    def own(self, arguments: Sequence[str]) -> Measurement:
        ours: list[Measurement] = []
        theirs: list[Measurement] = []
        for _ in range(1 if self.quick else REPEATS):
            ours.append(self.once([str(self.program), *arguments], self.limit))
            theirs.append(self.once([str(self.baseline), *arguments],
                                    max(self.peer_limit, 2 * ours[0].seconds)))
            if theirs[0].answer == "error":
                self.refused += 1
                return ours[0]
            if sum(run.seconds for run in ours + theirs) >= REPEAT_BELOW:
                break
        pair = Pair(f"{self.suite}: `{self.describe(arguments)}`",
                    *(min(runs, key=lambda run: run.processor_seconds) for runs in (ours, theirs)))
        if pair.theirs.answer not in ("unknown", pair.ours.answer):
            self.fault(f"{pair.case}: {pair.ours.answer}, but {pair.theirs.answer} by the baseline")
        self.pairs.append(pair)
        return pair.ours

    def finish(self) -> None:
        rows = [[pair.case, duration(pair.ours.processor_seconds),
                 duration(pair.theirs.processor_seconds)
                 + (", no answer" if pair.theirs.answer == "unknown" else ""), f"{pair.ratio:.2f}",
                 pair.ours.over(pair.theirs), pair.ours.memory, pair.theirs.memory]
                for pair in sorted(self.pairs, key=lambda pair: -pair.ratio)]
        print(self.markdown(["Case", "Processor time", "Baseline", "Ratio", "By the wall clock",
                             "Memory", "Baseline"], rows))
        mean = statistics.geometric_mean([pair.ratio for pair in self.pairs] or [1])
        print(f"\nThe ratio's geometric mean over {len(self.pairs)} cases is {factor(mean)}."
              f" The baseline refused {self.refused} more. A case is run up to"
              f" {1 if self.quick else REPEATS} times, until it has taken {REPEAT_BELOW:g} s, and"
              " the least time counts.")
