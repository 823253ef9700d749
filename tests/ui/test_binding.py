"""Edits and echoes, against a simulated browser whose requests and answers take their time."""

import random
from collections import deque

import pytest

from seahha.ui.state.binding import Binding


@pytest.mark.parametrize("seed", range(20))
def test_exactly_the_visitors_edits_are_heard_and_both_ends_agree(seed):
    rng, edits, heard = random.Random(seed), [], []
    state = shown = shown_revision = revision = 0
    requests, answers = deque(), deque()

    def apply(value, _):
        nonlocal state
        state = value
        heard.append(value)

    binding = Binding(lambda sent: sent, apply, [state])
    for turn in range(10_000):
        event = rng.choice(["edit", "preset", "request", "answer"] if turn < 200 else ["request", "answer"])
        if event == "edit":
            shown = rng.choice([value for value in range(3) if value != shown])  # few, so that they recur
            edits.append(shown)
            requests.append((shown, shown_revision, None))
        elif event == "preset":
            requests.append((shown, shown_revision, rng.randrange(3)))
        elif event == "request" and requests:
            sent, seen, preset = requests.popleft()
            binding.hear(sent, seen, seen)
            state, revision = state if preset is None else preset, revision + 1
            answers.append((revision, state if binding.must_write(state, revision) else None))
        elif event == "answer" and answers:
            shown_revision, written = answers.popleft()
            shown = shown if written is None else written
    assert (heard, shown) == (edits, state)


@pytest.mark.parametrize("sent", [30, 100])
def test_neither_value_is_an_edit_while_an_answer_is_half_there(sent):
    heard = []
    binding = Binding(lambda sent: sent, lambda value, _: heard.append(value), [30])
    assert binding.must_write(100, revision=2)
    binding.hear(sent, begun=2, ended=1)
    binding.hear(100, begun=2, ended=2)
    assert heard == [] and not binding.must_write(100, revision=3)
