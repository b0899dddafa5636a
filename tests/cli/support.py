"""What the tests of the command share."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Optional, Sequence, Union

ROOT = Path(__file__).resolve().parents[2]
OCAP = Path(os.environ.get("OCAP", ROOT / "build" / "ocap")).resolve()
SANITIZED = "-fsanitize" in os.environ.get("CC", "")
STATUSES = {"yes": 0, "no": 1, "unknown": 3}
PATIENCE = 120  # seconds; only so that a hang ends

# A sanitizer's report must not pass for the exit status of "no".
os.environ["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":exitcode=99"
os.environ["UBSAN_OPTIONS"] = os.environ.get("UBSAN_OPTIONS", "") + ":exitcode=99"


def example(name: str) -> str:
    return str(ROOT / "examples" / name)


class CommandTest(unittest.TestCase):
    """Each test runs in its own empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name: str, content: Union[str, bytes]) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def ocap(self, *arguments: str, stdin: str = "", errors: str = "strict",
             status: Optional[int] = None) -> "subprocess.CompletedProcess[str]":
        """Runs the command, and checks that it ends with `status`, or else any of its own."""
        done = subprocess.run([str(OCAP), *arguments], cwd=self.folder, input=stdin,
                              capture_output=True, encoding="utf-8", errors=errors,
                              timeout=PATIENCE)
        self.assertIn(done.returncode, range(4) if status is None else [status],
                      done.stdout + done.stderr)
        return done

    def ask(self, *arguments: str, stdin: str = "") -> dict[str, Any]:
        """The JSON reply, whose answer must match the exit status."""
        done = self.ocap(*arguments, "--json", stdin=stdin)
        reply: dict[str, Any] = json.loads(done.stdout)
        self.assertEqual(done.returncode, STATUSES.get(reply.get("answer", "")), done.stdout)
        return reply

    def refuses(self, arguments: Sequence[str], *mentions: str) -> None:
        done = self.ocap(*arguments, status=2)
        self.assertEqual(done.stdout, "")
        for part in mentions:
            self.assertIn(part, done.stderr)
