"""`epi-companion audit`."""

import json
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ..auditing.audit import TIME_LIMIT, Audit, Progress
from ..auditing.export import as_json
from ..reading.reader import load
from .files import replace_file, require_distinct

PATIENCE = 2.0  # seconds before work counts as long


@contextmanager
def _progress() -> Iterator[Progress]:
    """Says on standard error what is being worked on, once the work has taken a while."""
    current, finished = [""], threading.Event()

    def watch() -> None:
        shown = ""
        while not finished.wait(PATIENCE if not shown else 0.5):
            if current[0] != shown:
                print(shown := current[0], file=sys.stderr, flush=True)

    def tell(done: int, steps: int, step: str) -> None:
        current[0] = f"[{done + 1}/{steps}] working on {step if step.isprintable() else repr(step)}"

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield tell
    finally:
        finished.set()


def run(arguments: Namespace) -> int:
    paper = load(arguments.file)
    if arguments.report:
        require_distinct(arguments.report, arguments.file)
    with _progress() as tell:
        ledger = Audit(paper, arguments.time_limit or TIME_LIMIT).ledger(tell)
    if arguments.json:
        print(json.dumps(as_json(ledger), indent=1))
    else:
        from ..showing.terminal import ledger_text

        print(ledger_text(ledger))
    if arguments.report:
        from ..showing.report import report_html

        replace_file(arguments.report, report_html(ledger))
        print(f"The report is in {arguments.report}", file=sys.stderr)
    return int(ledger.counts["discrepant"] > 0)
