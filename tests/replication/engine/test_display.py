"""What a run shows. The workflow's tests have it from a real Snakemake."""

import io
import logging

import pytest

from hiddenstate.replication.engine.running.display import Display, Lines
from hiddenstate.replication.engine.running.progress import JobKind, Progress

SIMULATE, ESTIMATE = JobKind("zakai", "simulate"), JobKind("zakai", "estimate")
STARTED = {"event": "job_info", "output": ["file"], "wildcards": {"paper": "zakai"}}


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def tell(display, *records):
    made = [logging.makeLogRecord({"levelno": logging.INFO} | each) for each in records]
    return [display.accounts_for(record) for record in made]


def test_a_bar_names_its_paper_its_stage_and_its_progress():
    screen = Terminal()
    display = Display(screen)
    events = [
        {"plan": [(SIMULATE, 1), (ESTIMATE, 1)]},
        STARTED | {"jobid": 1, "rule_name": "simulate"},
        {"event": "job_finished", "job_id": 1},
        STARTED | {"jobid": 2, "rule_name": "estimate"},
    ]
    assert all(tell(display, *events))
    last = [line for line in screen.getvalue().split("\r") if "zakai" in line][-1].split()
    assert (last[0], *last[-2:]) == ("zakai", "1/2", "estimate")
    assert "so far, under 1 min left" in screen.getvalue()
    assert tell(display, {"levelno": logging.WARNING}) == [False]
    display.close()


def test_an_error_that_belongs_to_no_job_is_not_lost():
    screen = io.StringIO()
    display = Display(screen)
    tell(display, {"plan": [(SIMULATE, 1)]}, {"levelno": logging.ERROR, "msg": "The disk is full."})
    display.close()
    assert screen.getvalue().count("The disk is full.") == 1


def test_the_time_left_follows_the_pace_and_the_jobs_at_once():
    clock = Clock()
    progress = Progress([(SIMULATE, 10)] * 2 + [(ESTIMATE, 100)] * 4, clock)
    for job in (1, 2):
        progress.start(job, SIMULATE)
    assert progress.seconds_left() is None
    clock.now = 30
    for job in (1, 2):
        progress.end(job)
        progress.start(job + 2, ESTIMATE)
    # Three times as slow as expected, so four jobs of 300 s, two at a time.
    assert progress.seconds_left() == pytest.approx(600)
    clock.now = 130
    assert progress.seconds_left() == pytest.approx(500)


def test_a_long_job_is_named_while_it_runs():
    clock, file = Clock(), io.StringIO()
    lines = Lines(Progress([(ESTIMATE, 100)], clock), file)
    lines.progress.start(1, ESTIMATE)
    for clock.now in range(45):
        lines.show()
    expected = [f"[ 0:{second:02}   0%] running zakai: estimate" for second in (0, 20, 40)]
    assert file.getvalue().splitlines() == expected
