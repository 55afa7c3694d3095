"""A problem, and the one place where the user's signs and limits become minimised arrays."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from paretolens.arrays import Floats
from paretolens.errors import ParetolensError, did_you_mean, suggestion, whole_number
from paretolens.problem.formulas.model import FormulaError, FormulaModel
from paretolens.problem.goals import Constraint, Limit, Maximize, Minimize, Objective
from paretolens.problem.ordinal import OrdinalScale
from paretolens.problem.quantity import Quantity, as_numbers
from paretolens.problem.space import Space
from paretolens.problem.variables import Choice, Integer, Real, Variable

Model = Callable[[dict[str, Any]], Mapping[str, Any]]

_KINDS: dict[str, tuple[type, ...]] = {
    "variables": (Real, Integer, Choice),
    "objectives": (Minimize, Maximize),
    "constraints": (Constraint,),
    "outputs": (Quantity,),
}


@dataclass(frozen=True)
class Problem:
    """What may be chosen, what it is judged by, and the model that computes one from the other.

    `model` takes {variable: value} and returns {output: value}, with an entry for each objective
    and constraint. Further entries are kept; `outputs` may give them units and labels. With
    `vectorized`, every value is an array with one entry per design. `formulas` computes
    further outputs from the variables and from what the model returns, as {name: formula}.

    Without a model, a person measures the outputs. With `noisy`, the same design may give another
    answer each time.
    """

    name: str = "Problem"
    variables: Sequence[Variable] = ()
    objectives: Sequence[Objective] = ()
    constraints: Sequence[Constraint] = ()
    model: Model | None = None
    vectorized: bool = False
    _: KW_ONLY
    outputs: Sequence[Quantity] = ()
    description: str = ""
    formulas: Mapping[str, str] = field(default_factory=dict, hash=False)
    noisy: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ParetolensError(f"A problem's name must be text, not {self.name!r}.")
        if not isinstance(self.noisy, bool | np.bool_):
            raise ParetolensError(f"noisy must be True or False, not {self.noisy!r}.")
        object.__setattr__(self, "noisy", bool(self.noisy))
        for key, kinds in _KINDS.items():
            object.__setattr__(self, key, _listed(key, getattr(self, key), kinds))
        if not self.objectives:
            raise ParetolensError("A problem needs at least one objective to minimize or maximize.")
        if self.model is not None and not callable(self.model):
            raise ParetolensError(f"The model must be a function, not {self.model!r}.")
        if self.model is not None and not self.variables:
            raise ParetolensError("A problem needs at least one variable for its model to vary.")
        # An objective may also carry a limit; every other name means one thing.
        for judged in (self.objectives, self.constraints):
            names = Counter(q.name for q in (*self.variables, *judged, *self.outputs))
            name, uses = names.most_common(1)[0] if names else ("", 0)
            if uses > 1:
                raise ParetolensError(f"The name {name!r} is used twice; give each its own name.")
        self._settle_formulas()
        self._settle_scales()

    def _settle_scales(self) -> None:
        """A limit on an objective shares its scale."""
        scales = self.scales
        if not scales:
            return
        limits = [c.rescaled(scales[c.name]) if c.name in scales else c for c in self.constraints]
        goals = [o.rescaled(scales[o.name]) if o.name in scales else o for o in self.objectives]
        object.__setattr__(self, "constraints", tuple(limits))
        object.__setattr__(self, "objectives", tuple(goals))
        self.__dict__.pop("quantities", None)
        for name, scale in scales.items():
            if self.model or name in self.formulas or name in (v.name for v in self.variables):
                raise ParetolensError(
                    f"{name!r} cannot have a scale: that is for a table's goals, limits and "
                    "outputs in words."
                )
            if scale.is_order_only and self.computed and name in self.computed.needs:
                raise ParetolensError(
                    f"Only the order of {name!r} counts; give its words values to compute with it."
                )

    def _settle_formulas(self) -> None:
        """A model of formulas takes in further ones, and returns all that the problem names."""
        texts, model = self.formulas, self.model
        if not isinstance(texts, Mapping) or not all(isinstance(t, str) for t in texts.values()):
            raise ParetolensError(f"formulas must be a dict of texts by name, not {texts!r}.")
        for variable in (variable for variable in self.variables if variable.name in texts):
            raise ParetolensError(f"{variable.name!r} cannot be both a variable and a formula.")
        object.__setattr__(self, "formulas", dict(texts))
        try:
            if isinstance(model, FormulaModel):
                kept = [name for name in self.quantities if name in (model.texts | dict(texts))]
                if texts or not set(kept) <= set(model.kept):
                    model = FormulaModel(model.texts | dict(texts), self.variables, kept)
                    object.__setattr__(self, "model", model)
                    object.__setattr__(self, "formulas", {})
            self.computed  # noqa: B018 (a mistake in a formula is raised now)
        except FormulaError as error:
            raise ParetolensError(f"In the formula for {error.name!r}: {error}") from None

    @classmethod
    def from_arrays(
        cls,
        f: Callable[[Floats], ArrayLike],
        lower: ArrayLike,
        upper: ArrayLike,
        n_objectives: int = 2,
        n_constraints: int = 0,
    ) -> "Problem":
        """Wrap f: (points, n) → (points, objectives + constraints), minimised, feasible at ≤ 0.

        The columns are named x1…, f1… and g1….
        """
        try:
            bounds = np.broadcast_arrays(np.atleast_1d(lower), np.atleast_1d(upper))
        except ValueError:
            raise ParetolensError("lower and upper must have one entry per variable.") from None
        pairs = zip(bounds[0].tolist(), bounds[1].tolist(), strict=True)
        variables = [Real(f"x{i + 1}", low, high) for i, (low, high) in enumerate(pairs)]
        n_objectives = whole_number("n_objectives", n_objectives, 1)
        n_constraints = whole_number("n_constraints", n_constraints, 0)
        objectives = [Minimize(f"f{i + 1}") for i in range(n_objectives)]
        constraints = [Constraint(f"g{i + 1}", upper=0) for i in range(n_constraints)]
        model = _ArrayModel(f, [q.name for q in (*objectives, *constraints)])
        return cls("Problem", variables, objectives, constraints, model, vectorized=True)

    @cached_property
    def scales(self) -> dict[str, OrdinalScale]:
        """The order of each column of words, by name."""
        every = (*self.variables, *self.outputs, *self.constraints, *self.objectives)
        return {each.name: each.scale for each in every if each.scale}

    def with_scales(self, scales: Mapping[str, Any]) -> "Problem":
        """Return the problem with other orders or values for some columns of words."""
        for name in (name for name in scales if name not in self.quantities):
            hint = suggestion(name, self.quantities)
            raise ParetolensError(f"There is no column {name!r}{hint}")
        new = {name: OrdinalScale.of(scale, name) for name, scale in scales.items()}
        parts: dict[str, Any] = {
            key: [q.rescaled(new[q.name]) if q.name in new else q for q in getattr(self, key)]
            for key in _KINDS
        }
        return replace(self, **parts)

    @cached_property
    def space(self) -> Space:
        return Space.of(self.variables)

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """Every named column: variables, objectives, constraints, then other outputs."""
        found = dict[str, Quantity]()
        for each in (*self.variables, *self.objectives, *self.constraints, *self.outputs):
            found.setdefault(each.name, each)
        return found

    @cached_property
    def computed(self) -> FormulaModel | None:
        """The formulas that cost no evaluation: the whole model, or those on its outputs."""
        if isinstance(self.model, FormulaModel):
            return self.model
        if self.formulas:
            return FormulaModel.on_outputs(self.formulas, self.variables, self.quantities)
        return None

    def derived(self, X: Floats, outputs: Mapping[str, NDArray[Any]]) -> dict[str, Floats]:
        """Return the values of `formulas` for some designs."""
        if not self.formulas or self.computed is None:
            return {}
        values = self.decode(X)
        for name in sorted(self.computed.needs - values.keys()):
            if name not in outputs:
                hint = did_you_mean(name, outputs)
                raise ParetolensError(f"there is no {name!r} for a formula{hint}")
            values[name] = as_numbers(outputs[name])
        return {name: value + np.zeros(len(X)) for name, value in self.computed(values).items()}

    @cached_property
    def known(self) -> list[str]:
        """The `formulas` that use variables alone, and so need no measuring."""
        if not self.formulas or self.computed is None:
            return []
        return self.computed.made_of({variable.name for variable in self.variables})

    def known_values(self, X: Floats) -> dict[str, Floats]:
        unknown = dict.fromkeys(
            self.computed.needs if self.computed else (), np.full(len(X), np.nan)
        )
        return {n: values for n, values in self.derived(X, unknown).items() if n in self.known}

    @cached_property
    def measured(self) -> list[Quantity]:
        """The outputs that no formula gives: those that the problem names, and those it uses."""
        inputs = self.computed.needs if self.formulas and self.computed else set()
        every = self.quantities | {n: Quantity(n) for n in sorted(inputs - self.quantities.keys())}
        given = {*self.formulas, *(variable.name for variable in self.variables)}
        return [quantity for name, quantity in every.items() if name not in given]

    @cached_property
    def signs(self) -> Floats:
        """Multiply by these to go between the user's objective values and minimised ones."""
        return np.array([objective.sign for objective in self.objectives])

    @cached_property
    def limits(self) -> list[Limit]:
        return [limit for constraint in self.constraints for limit in constraint.limits]

    @cached_property
    def required(self) -> list[str]:
        """The outputs without which a design cannot be judged."""
        return list(dict.fromkeys(q.name for q in (*self.objectives, *self.constraints)))

    def minimized(self, outputs: Mapping[str, Floats]) -> Floats:
        """Return the objectives as (designs, objectives), each better when lower."""
        return np.column_stack([outputs[o.name] for o in self.objectives]) * self.signs

    def excess(self, outputs: Mapping[str, Floats]) -> Floats:
        """Return (designs, limits): by what share each limit is passed; it holds at ≤ 0."""
        G = np.empty((len(outputs[self.required[0]]), len(self.limits)))
        with np.errstate(over="ignore"):
            for column, limit in enumerate(self.limits):
                G[:, column] = limit.beyond(outputs[limit.constraint.name]) / limit.scale
        return G

    def decode(self, X: Floats) -> dict[str, NDArray[Any]]:
        """Turn (designs, variables) codes into the user's values, a fresh array per variable."""
        return {v.name: v.decode(X[:, i]) for i, v in enumerate(self.variables)}

    def encode(self, values: Mapping[str, Any]) -> Floats:
        """Turn one design's values into codes, refusing any that the problem does not allow."""
        names = [variable.name for variable in self.variables]
        for name in values:
            if name not in names:
                raise ParetolensError(f"There is no variable {name!r}{suggestion(name, names)}")
        for variable in self.variables:
            if variable.name not in values:
                raise ParetolensError(f"The design needs a value for {variable.title}.")
        return np.array([variable.encode(values[variable.name]) for variable in self.variables])


@dataclass(frozen=True)
class _ArrayModel:
    function: Callable[[Floats], ArrayLike]
    names: list[str]

    def __call__(self, inputs: dict[str, Any]) -> dict[str, Any]:
        X = np.array(list(inputs.values())).T.copy()
        Y = np.asarray(self.function(X))
        expected = (len(X), len(self.names))
        if Y.ndim == 1 and 1 in expected and Y.size == max(expected):
            Y = Y.reshape(expected)
        if Y.shape != expected:
            raise ParetolensError(
                f"the function must return {len(self.names)} columns and a row per design, "
                f"not the shape {Y.shape}"
            )
        return dict(zip(self.names, Y.T, strict=True))


def _listed(key: str, items: object, kinds: tuple[type, ...]) -> tuple[Any, ...]:
    allowed = " or ".join(kind.__name__ for kind in kinds)
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise ParetolensError(f"{key} must be a list of {allowed}, not {items!r}.")
    items = tuple(items)
    for item in items:
        if not isinstance(item, kinds):
            raise ParetolensError(f"Each of the {key} must be a {allowed}, not {item!r}.")
    return items
