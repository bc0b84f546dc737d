"""Each figure, beside its baseline and its target."""

import statistics


def p95(samples):
    return statistics.quantiles(samples, n=20)[-1]


def ms(seconds):
    return f"{seconds * 1000:,.2f} ms"


def heading(text):
    print(f"\n{text}", flush=True)


def line(work, figure, target="", holds=None):
    verdict = {True: "holds", False: "MISSED", None: ""}[holds]
    print(f"  {work:<34}{figure:<58}{target:<14}{verdict}".rstrip(), flush=True)


def against(work, seconds, baseline, most, name="bare requests"):
    ratio = seconds / baseline
    figure = f"{ms(seconds)} = {ratio:.2f} × {ms(baseline)} ({name})"
    line(work, figure, f"at most {most:g}", ratio <= most)
