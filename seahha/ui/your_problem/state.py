"""The state of Your problem: what the visitor has typed and uploaded."""

import itertools
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Self

from seahha.common import APP_ROOT
from seahha.experiments.suggestions import MAX_SUGGESTIONS
from seahha.problems import Problem, get_problem
from seahha.problems.definition import Definition
from seahha.problems.toml_file import read_definition
from seahha.ui.recipe import MAX_SEED
from seahha.ui.state.link import Attachment, Link, Values, digest, write_query
from seahha.ui.state.page_state import ChosenProblem, PageState
from seahha.ui.state.session import current_session
from seahha.ui.your_problem.draft import Draft
from seahha.ui.your_problem.draft_link import read_draft, write_draft

EXAMPLES = APP_ROOT / "problems" / "examples"
FORMULA, EXPERIMENTS = "formula", "experiments"
MODES = {FORMULA: "I have a formula", EXPERIMENTS: "I run experiments"}

_editions = itertools.count()


@cache
def example(mode: str) -> Definition:
    name = "drinks-can" if mode == FORMULA else "reaction-yield"
    return read_definition(get_problem(EXAMPLES / f"{name}.toml").source)


@dataclass
class YourProblemState(PageState):
    page = "your_problem"

    mode: str
    drafts: dict[str, Draft]  # one for each mode
    shared: str  # the digest of the source last handed to, or taken from, the other pages
    axes: tuple[str, ...]  # the names of the preview's variables; empty for the first two
    results: Attachment | None  # the uploaded table
    count: int
    seed: int
    # Not in the address:
    replaced: Draft | None = None  # edits that another problem took the place of
    previewed: Problem | None = None  # the last formula problem that could be read
    edition: int = field(default_factory=_editions.__next__)  # in the keys of the widgets that cannot be written to
    table_rows: list[dict[str, Any]] | None = None  # what the table's edits are counted from

    @classmethod
    def read(cls, link: Link) -> Self:
        return cls(
            mode=link.choice("mode", MODES, FORMULA),
            drafts={
                FORMULA: link.read(FORMULA, lambda text: read_draft(text, True), Draft.of(example(FORMULA))),
                EXPERIMENTS: link.read(
                    EXPERIMENTS, lambda text: read_draft(text, False), Draft.of(example(EXPERIMENTS))
                ),
            },
            shared=link.values.get("shared", "")[:12],
            axes=link.read("axes", lambda text: tuple(text.split(",")[:2]), ()),
            results=link.file("results"),
            count=link.whole("count", 1, MAX_SUGGESTIONS, 4),
            seed=link.whole("seed", 0, MAX_SEED, 0),
        )

    def write(self) -> Values:
        return {
            "mode": self.mode,
            **{mode: write_draft(draft) for mode, draft in self.drafts.items() if draft != Draft.of(example(mode))},
            "shared": self.shared or None,
            "axes": ",".join(self.axes) or None,
            "results": self.results,
            "count": self.count,
            "seed": self.seed,
        }

    def enter(self, chosen: ChosenProblem) -> None:
        """A problem that came by link or run file takes the place of the formula in the form."""
        self.renew_widgets()
        if chosen.own and chosen.own.source and digest(chosen.own.source) != self.shared:
            self._fill(read_definition(chosen.own.source))
            self.shared = digest(chosen.own.source)

    @property
    def linked_problem(self) -> Problem | None:
        problem = self.drafts[FORMULA].problem()
        return problem if problem and digest(problem.source) == self.shared else None

    @property
    def unsaved(self) -> bool:
        """Edits that the address does not hold, as they were replaced or are too long."""
        is_edited = any(draft.edited for draft in self.drafts.values())
        return bool(self.replaced) or (is_edited and any(not file.name for file in write_query(self.write())[1]))

    @property
    def draft(self) -> Draft:
        return self.drafts[self.mode]

    def renew_widgets(self) -> None:
        self.edition, self.table_rows = next(_editions), None

    def choose_mode(self, mode: str) -> None:
        self.mode = mode
        self.renew_widgets()

    def edit(self, mode: str, name: str, value: Any) -> None:
        setattr(self.drafts[mode], name, value)
        self.drafts[mode].edited = True
        if mode == FORMULA:
            self.share()

    def load(self, definition: Definition) -> None:
        self._fill(definition)
        if self.mode == FORMULA:
            self.share()

    def bring_back(self) -> None:
        if self.replaced:
            self.choose_mode(EXPERIMENTS if self.replaced.formula is None else FORMULA)
            self.drafts[self.mode], self.replaced, self.previewed = self.replaced, None, None
            if self.mode == FORMULA:
                self.share()

    def share(self) -> Problem | None:
        """Hands the formula's problem to the other pages, if it can be read."""
        if problem := self.drafts[FORMULA].problem():
            current_session().choose_problem(problem)
            self.shared, self.previewed = digest(problem.source), problem
        return problem

    def _fill(self, definition: Definition) -> None:
        self.choose_mode(EXPERIMENTS if definition.formula is None else FORMULA)
        if self.draft.edited:
            self.replaced = self.draft
        self.drafts[self.mode], self.axes = Draft.of(definition), ()
        if self.mode == FORMULA:
            self.previewed = None
