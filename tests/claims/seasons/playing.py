"""WINDROW_SEASONS sets how many games a state machine plays, and WINDROW_SEED which ones."""

import os

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test


def play(make_machine, *, steps):
    how = settings(
        max_examples=int(os.environ.get("WINDROW_SEASONS", "6")),
        stateful_step_count=steps,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    seeded = seed(int(os.environ.get("WINDROW_SEED", "1")))(make_machine)
    run_state_machine_as_test(seeded, settings=how)
