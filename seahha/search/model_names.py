"""Which models enter the contest. A user's regressor is known by the name of its class."""

import re
from itertools import count
from typing import Any

from seahha.common import SeahhaError, quoted
from seahha.search.own_code import OwnCode, blaming
from seahha.surrogates.contest import MODELS, PAPER_MODELS

MAX_OWN_MODELS = 3  # each adds a column to the inside of a step, and 5 kB to its record
_OWN_NAME = re.compile(r"\w{1,50}(-\d)?")


def is_own_model(name: str) -> bool:
    """No such name needs escaping, wherever it is shown."""
    return name not in MODELS and _OWN_NAME.fullmatch(name) is not None


def model_label(name: str) -> str:
    if name in MODELS:
        return MODELS[name].label
    label = re.sub(r"(?<=.)Regressor(?=$|-)", "", name).replace("-", " ")
    return f"Your {label}" if label.lower() in MODELS else label


def model_title(name: str) -> str:
    return MODELS[name].title if name in MODELS else f"Your {name}"


def chosen_models(values: Any) -> tuple[str, ...]:
    """The paper's in their usual order, then the user's."""
    items = values if isinstance(values, list | tuple) else (values,)
    own: list[str] = []
    for item in items:
        if isinstance(item, OwnCode) and is_own_model(item) and item not in own:
            own.append(item)
        elif hasattr(item, "fit") and hasattr(item, "predict"):
            own.append(_named(item, own))
        elif not (isinstance(item, str) and item in PAPER_MODELS):
            raise _refusal(item)
        if len(own) > MAX_OWN_MODELS:
            raise SeahhaError(f"At most {MAX_OWN_MODELS} models of your own can enter the contest.")
    if not items:
        raise _refusal(values)
    return (*(name for name in PAPER_MODELS if any(isinstance(one, str) and one == name for one in items)), *own)


def _named(regressor: Any, taken: list[str]) -> OwnCode:
    from sklearn.base import clone, is_classifier

    if isinstance(regressor, type):
        raise SeahhaError(f"models needs a regressor, not its class: write {regressor.__name__}().")
    stem = re.sub(r"\W", "", type(regressor[-1] if hasattr(regressor, "steps") else regressor).__name__)[:50] or "Own"
    if hasattr(regressor, "__sklearn_tags__") and is_classifier(regressor):
        raise SeahhaError(f"{stem} is a classifier, and a model must be a regressor.")
    name = next(name for n in count(1) if is_own_model(name := stem + f"-{n}" * (n > 1)) and name not in taken)
    with blaming(f"Cloning the model {name}"):
        return OwnCode(name, clone(regressor, safe=False))  # so that the user's later changes do not reach the run


def _refusal(value: Any) -> SeahhaError:
    wanted = f"one or more of {', '.join(PAPER_MODELS)}, or hold scikit-learn regressors"
    return SeahhaError(f"models must name {wanted}, not {quoted(value)}.")
