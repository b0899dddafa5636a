#!/usr/bin/env python3
"""Runs the tests in tests/cli/test_*.py, or those whose full name holds one of the arguments."""
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True


def main() -> int:
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{part}*" for part in sys.argv[1:]] or None
    suite = loader.discover(str(Path(__file__).resolve().parent))
    result = unittest.TextTestRunner(sys.stdout, verbosity=2).run(suite)
    broken = result.failures + result.errors
    failed = len({getattr(test, "test_case", test).id() for test, _ in broken})
    skipped = len(result.skipped)
    passed = max(0, result.testsRun - failed - skipped)
    print(f"Command tests: {passed} passed, {failed} failed, {skipped} skipped")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
