"""What a benchmark suite needs: timed runs, checked answers and Markdown tables."""
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence, Union

ROOT = Path(__file__).resolve().parents[2]
ANSWERS = {0: "yes", 1: "no", 3: "unknown"}
REPEAT_BELOW = 1.0  # seconds: quicker runs are repeated, and the median counts
REPEATS = 5


def duration(seconds: float) -> str:
    if seconds < 0.01:
        return f"{seconds * 1000:.1f} ms"
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.2f} s"


def factor(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2f}"


@dataclass
class Measurement:
    status: int
    timed_out: bool
    seconds: float  # by the wall clock; the limit, if it timed out
    processor_seconds: float  # user and system, of all threads
    mebibytes: float
    output: str
    errors: str

    @property
    def answer(self) -> str:
        """For ocap."""
        return "unknown" if self.timed_out else ANSWERS.get(self.status, "error")

    @property
    def time(self) -> str:
        return f"> {self.seconds:g} s" if self.timed_out else duration(self.seconds)

    @property
    def memory(self) -> str:
        return f"{self.mebibytes:,.0f} MiB"

    def over(self, other: "Measurement") -> str:
        """The ratio of the times, which a time-out makes a bound."""
        if self.timed_out and other.timed_out:
            return "?"
        mark = "> " if self.timed_out else "< " if other.timed_out else ""
        return mark + factor(self.seconds / other.seconds)


class Bench:
    """Commands run in `folder`, which is emptied at the end."""

    def __init__(self, program: Path, folder: Path, limit: float, peer_limit: float,
                 quick: bool) -> None:
        self.program, self.folder = program, folder
        self.limit, self.peer_limit = limit, peer_limit
        self.quick = quick  # only checks that the suites work: use small sizes
        self.suite = ""  # the name of the one that runs
        self.faults: list[str] = []
        self._measure = folder / "measure"
        subprocess.run(["cc", "-O1", "-o", self._measure, Path(__file__).with_name("measure.c")],
                       check=True)

    def file(self, name: str, content: Union[str, bytes]) -> str:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def fault(self, message: str) -> None:
        """Makes the whole benchmark fail."""
        self.faults.append(message)
        print(f"FAULT: {message}", file=sys.stderr, flush=True)

    def has(self, tool: str) -> bool:
        if not shutil.which(tool):
            self.note(f"`{tool}` is not installed, so this comparison is left out.")
        return bool(shutil.which(tool))

    def once(self, command: Sequence[str], limit: float) -> Measurement:
        report, output = self.folder / "measure.report", self.folder / "measure.output"
        with output.open("wb") as sink:
            done = subprocess.run([str(self._measure), str(limit), str(report), *command],
                                  cwd=self.folder, stdin=subprocess.DEVNULL, stdout=sink,
                                  stderr=subprocess.PIPE, errors="replace", check=True)
        status, overdue, seconds, processor, kibibytes = report.read_text().split()
        return Measurement(int(status), overdue == "1", limit if overdue == "1" else float(seconds),
                           float(processor), int(kibibytes) / 1024,
                           output.read_text("utf-8", "replace"), done.stderr)

    def repeated(self, command: Sequence[str], limit: float) -> Measurement:
        runs = [self.once(command, limit)]
        while runs[0].seconds < REPEAT_BELOW and len(runs) < REPEATS and not self.quick:
            runs.append(self.once(command, limit))
        middle = statistics.median_low(run.seconds for run in runs)
        return next(run for run in runs if run.seconds == middle)

    def peer(self, command: Sequence[str], limit: Optional[float] = None) -> Measurement:
        """Another tool, by default under the peers' time limit."""
        return self.repeated(command, limit or self.peer_limit)

    def own(self, arguments: Sequence[str]) -> Measurement:
        return self.repeated([str(self.program), *arguments], self.limit)

    def ocap(self, *arguments: str, expect: Optional[str] = None) -> Measurement:
        """An error or a wrong answer is a fault; running out of time shows in the tables."""
        run = self.own(arguments)
        if run.answer == "error" or expect and run.answer not in (expect, "unknown"):
            self.fault(f"ocap {' '.join(arguments)}: {run.answer}, not {expect or 'an answer'}"
                       f" (status {run.status}) {run.errors.strip()}")
        elif run.answer == "unknown" and not run.timed_out and expect != "unknown":
            self.fault(f"ocap {' '.join(arguments)}: {run.output.strip()}")
        return run

    def note(self, paragraph: str) -> None:
        print(f"{paragraph}\n", flush=True)

    def markdown(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
        lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
        return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        self.note(self.markdown(header, rows))

    def finish(self) -> None:
        """After the last suite."""


Suite = Callable[[Bench], None]
SUITES: dict[str, tuple[str, Suite]] = {}


def suite(name: str, title: str) -> Callable[[Suite], Suite]:
    def register(function: Suite) -> Suite:
        SUITES[name] = (title, function)
        return function
    return register
