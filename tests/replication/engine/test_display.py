"""What a run shows on a terminal. The workflow's tests have the plain lines."""

import io
import logging

from hiddenstate.replication.engine.running.display import Display, Task


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_bar_names_its_paper_its_stage_and_its_progress():
    screen = Terminal()
    display = Display([Task("zakai", "simulate"), Task("zakai", "estimate")], screen)
    started = {"event": "job_info", "output": ["file"], "wildcards": {"paper": "zakai"}}
    events = [
        started | {"jobid": 1, "rule_name": "simulate"},
        {"event": "job_finished", "job_id": 1},
        started | {"jobid": 2, "rule_name": "estimate"},
    ]
    shown = [display.filter(logging.makeLogRecord(each | {"levelno": 20})) for each in events]
    assert not any(shown)
    last = screen.getvalue().split("\r")[-1].split()
    assert (last[0], *last[-2:]) == ("zakai", "1/2", "estimate")
    assert display.filter(logging.makeLogRecord({"levelno": logging.WARNING}))
    display.close("The end.")
