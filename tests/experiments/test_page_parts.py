import math
from pathlib import Path

import plotly.graph_objects as go
import pytest

from seahha.common import SeahhaError
from seahha.experiments.sheets.column_guess import guess_columns
from seahha.experiments.suggestions import suggest
from seahha.experiments.table import read_table
from seahha.figures.experiments.progress import progress_figure
from seahha.figures.experiments.validation import validation_figure
from seahha.problems import Variable, catalogue, get_problem
from seahha.problems.tokens import FormulaError
from seahha.problems.toml_file import read_definition
from seahha.ui.your_problem.draft import COLUMNS, Draft

SAMPLES = Path(__file__).parents[1] / "samples"


def draft_of(name):
    return Draft.of(read_definition(get_problem(name).source))


@pytest.mark.parametrize(
    "name", [SAMPLES / "problem_v1.toml", *(entry.id for entry in catalogue() if entry.group != "CEC2013")]
)
def test_an_untouched_form_gives_back_its_problem(name):
    draft = draft_of(name)
    assert draft.definition() == draft.origin


def test_the_optimum_survives_renaming_but_not_a_new_range():
    draft = draft_of("peaks")
    draft.name = "Mine"
    draft.rows.append(dict.fromkeys(COLUMNS))
    assert draft.definition().optimum == pytest.approx(-6.5511, abs=1e-4)
    draft.rows[0] |= {"low": "−π", "high": "1e-5"}
    assert draft.definition().variables[0] == Variable("x", -math.pi, 1e-5)
    assert (draft.definition().optimum, draft.definition().optimum_at) == (None, ())


def test_constants_may_be_arithmetic():
    draft = draft_of("peaks")
    draft.constants = "a = 2, b = max(a, 3)\n\nturn = a*π"
    assert draft.definition().constants == {"a": 2, "b": 3, "turn": math.tau}
    draft.constants = "g = 9,81"
    with pytest.raises(SeahhaError, match="Constant 'g': Write decimals with a point"):
        draft.definition()


def test_a_repair_changes_only_the_faulty_constraint():
    draft = draft_of("peaks")
    draft.constraints = "x <= 2\nMix 1:2: 2x >= y"
    with pytest.raises(FormulaError) as caught:
        draft.definition().read_formulas()
    draft.repair(caught.value)
    assert draft.constraints == "x <= 2\nMix 1:2: 2*x >= y"


def test_guessed_columns_skip_labels_dates_and_notes():
    assert guess_columns((SAMPLES / "experiments_v1.csv").read_bytes()) == [
        Variable("temperature", 45, 115),
        Variable("catalyst", 0.25, 2.4),
        Variable("washes", 1, 5),
        Variable("yield", 31.2, 81.75),
    ]


def test_the_charts_show_the_tables_own_numbers():
    problem = get_problem(SAMPLES / "experiments_v1.toml")
    table = read_table((SAMPLES / "experiments_v1.csv").read_bytes() + b"12,,120,2.5,1,99,\n", problem)
    suggestions = suggest(table, 2)
    measured, broken, predicted = go.Figure(progress_figure(table, suggestions), skip_invalid=True).data
    assert (list(measured.x), list(measured.y[:2])) == (list(range(1, 10)), [31.2, 58.4])
    assert (list(broken.x), list(broken.y), list(predicted.x)) == ([12], [99], [13, 14])
    assert list(predicted.y) == [row.predicted for row in suggestions.experiments]
    assert sorted(validation_figure(problem, suggestions.predictor)["data"][1]["x"]) == sorted([*measured.y, 99])
