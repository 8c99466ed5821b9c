"""
Products in the three families by their Pieri rules, with no Jack expansion.

The polynomials that are symmetric in all the variables but x have a basis indexed by a shape and a marked row, and
x acts on it by moving one box. The power sum p_r is x^r between an inclusion and a symmetrisation, so only shapes
within r boxes are met. Products over the empty rows are telescoped, so that n may be symbolic.

Coefficients that happen to be 0 stay in every step, so that a vanishing divisor always raises ``ZeroDivisionError``.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import zip_longest
from math import comb

from sage_mops._support import Shape, check_size, count_subpartitions, progress
from sage_mops.exact._families import Family, Hermite, Jacobi, Laguerre
from sage_mops.exact._parameters import Table, Terms, Vector, scaled
from sage_mops.exact._sizes import BYTES_PER_TERM, count_partitions_up_to
from sage_mops.exact.arithmetic import Factored

# For each box of the factor, a term of the Jack expansion costs about as much as this many of the ladder.
STEPS_PER_JACK_TERM = 6

Marked = tuple[Shape, int]
State = dict[Marked, Factored]
Images = list[tuple[Marked, Factored]]


def _addable(shape: Shape, rows: int | None) -> list[int]:
    inner = [i for i in range(len(shape)) if not i or shape[i] < shape[i - 1]]
    return inner if len(shape) == rows else [*inner, len(shape)]


def _removable(shape: Shape) -> list[int]:
    return [i for i, part in enumerate(shape) if part > _part(shape, i + 1)]


def _part(shape: Shape, row: int) -> int:
    return shape[row] if row < len(shape) else 0


def _moved(shape: Shape, row: int, boxes: int) -> Shape:
    part = _part(shape, row) + boxes
    return (*shape[:row], part, *shape[row + 1 :]) if part else shape[:row]


class _Ladder:
    """
    Multiplication by p_r and e_r. The rules are simplest for polynomials scaled by their values at a point, so
    each move of a box carries the ratio of two such values.
    """

    def __init__(self, family: Family) -> None:
        self.parameters = parameters = family.parameters
        self.field, self.exponents = parameters.field, family.exponents
        self.theta = parameters.field.one / parameters.alpha
        self._identity = parameters.identity_weights()
        self.up: dict[Marked, Factored] = Table(self._up)
        self.down: dict[Marked, Factored] = Table(self._down)
        self.growth: dict[Marked, Factored] = Table(self._growth)

    def gap(self, shape: Shape, row: int, other: int, shift: int = 0) -> Factored:
        """Return alpha (z[row] - z[other]) + shift, where z[i] is part i plus (n - 1 - i)/alpha."""
        return self.parameters.linear[other - row + shift, _part(shape, row) - _part(shape, other)]

    def _over_rows(self, shape: Shape, row: int, shift: int) -> Factored:
        others = [i for i in range(len(shape)) if i != row]
        return self.field.product(
            [self.gap(shape, row, i, shift) for i in others], [self.gap(shape, row, i) for i in others]
        )

    def _up(self, marked: Marked) -> Factored:
        """Return the coefficient of one more box in p_1 times a Jack polynomial that is 1 at the identity."""
        shape, row = marked
        weight = self._over_rows(shape, row, 1) * self._identity[row, _part(shape, row)]
        return weight if row == len(shape) else weight / self.gap(shape, row, len(shape))

    def _down(self, marked: Marked) -> Factored:
        """Return the binomial coefficient of a shape and the one with a box fewer."""
        shape, row = marked
        return self._over_rows(shape, row, -1) * self.gap(shape, row, len(shape), -1) * self.theta

    def _growth(self, marked: Marked) -> Factored:
        """Return the factor by which a box multiplies the scale. Here that is C at the identity."""
        shape, row = marked
        return self.up[marked] * (sum(shape) + 1) / self.down[_moved(shape, row, 1), row]

    def applied(self, step: Callable[[Marked], Images], state: State) -> State:
        terms: defaultdict[Marked, list[Factored]] = defaultdict(list)
        for marked, value in progress(state.items(), "Pieri rule"):
            for target, weight in step(marked):
                terms[target].append(value * weight)
        return {marked: self.field.sum(values).reduced() for marked, values in terms.items()}

    def included(self, shape: Shape) -> Images:
        """Return n times a symmetric polynomial in the marked basis."""
        return [((shape, row), self.up[shape, row]) for row in _addable(shape, self.parameters.rows)]

    def times_variable(self, state: State) -> State:
        """Return the product with x, or a state that has its symmetrisation and that ``completed`` turns into it."""
        raise NotImplementedError

    def completed(self, state: State) -> State:
        return state

    def _marked(self, vector: Vector) -> State:
        return {marked: value * weight for shape, value in vector.items() for marked, weight in self.included(shape)}

    def times_elementary(self, top: Shape, weights: Vector) -> Vector:
        """
        Multiply one polynomial by a combination of the e_r, which are indexed by columns.

        With f_r for e_r of the other variables, f_r = e_r - x f_(r-1), and (r + 1) e_(r+1) is the symmetrisation
        of x f_r. These are linear in each variable, so no row moves by more than one box.
        """

        def is_near(shape: Shape) -> bool:
            return all(abs(new - old) <= 1 for new, old in zip_longest(shape, top, fillvalue=0))

        products, state = [{top: self.field.one}], State()
        for r in range(1, max(map(len, weights)) + 1):
            others = self._marked(products[-1])
            for marked, value in self.completed(state).items():
                if is_near(marked[0]):
                    others[marked] = (others[marked] - value).reduced() if marked in others else -value
            state = {marked: value for marked, value in self.times_variable(others).items() if is_near(marked[0])}
            products.append(scaled(self._symmetrized(state), self.field.one / r))
        return self.parameters.total(scaled(products[len(column)], weight) for column, weight in weights.items())

    def times_power_sums(self, vector: Vector, power_sums: Vector) -> Vector:
        """Use Horner's rule on the first part. All the first parts share one run of the powers of x."""
        tails: defaultdict[int, Vector] = defaultdict(dict)
        terms: Terms = defaultdict(list)
        for shape, coefficient in power_sums.items():
            if shape:
                tails[shape[0]][shape[1:]] = coefficient
            else:
                for index, value in vector.items():
                    terms[index].append(value * coefficient)
        if tails:
            state = self._marked(vector)
            for power in range(1, max(tails) + 1):
                state = self.times_variable(self.completed(state) if power > 1 else state)
                if power in tails:
                    for index, value in self.times_power_sums(self._symmetrized(state), tails[power]).items():
                        terms[index].append(value)
        return {shape: self.field.sum(values) for shape, values in terms.items()}

    def _symmetrized(self, state: State) -> Vector:
        terms: Terms = defaultdict(list)
        for (shape, _), value in state.items():
            terms[shape].append(value)
        return {shape: self.field.sum(values).reduced() for shape, values in terms.items()}


class _HermiteLadder(_Ladder):
    """The variable is the sum of a raising and a lowering operator."""

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        self.raised: dict[Marked, Images] = Table(self._raised)
        self.lowered: dict[Marked, Images] = Table(self._lowered)

    def _raised(self, marked: Marked) -> Images:
        shape, row = marked
        larger, growth = _moved(shape, row, 1), self.growth[marked]
        return [(key, up / (self.gap(larger, key[1], row, 1) * growth)) for key, up in self.included(larger)]

    def _lowered(self, marked: Marked) -> Images:
        shape, row = marked
        targets = [(_moved(shape, i, -1), i) for i in _removable(shape)]
        return [(t, self.down[shape, t[1]] * self.growth[t] / self.gap(shape, row, t[1], 1)) for t in targets]

    def times_variable(self, state: State) -> State:
        return self.applied(lambda marked: self.raised[marked] + self.lowered[marked], state)


class _LaguerreLadder(_HermiteLadder):
    """The variable is a product of two factors, one with each of those operators. The scale is the value at 0."""

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        self._diagonal = self.parameters.plus_content(self.exponents[0] + 1 + (self.parameters.n - 1) * self.theta)

    def _at(self, marked: Marked) -> Factored:
        shape, row = marked
        return self._diagonal[row, _part(shape, row)]

    def _growth(self, marked: Marked) -> Factored:
        return super()._growth(marked) * self._at(marked)

    def times_variable(self, state: State) -> State:
        state = self.applied(lambda marked: [(marked, -self._at(marked)), *self.lowered[marked]], state)
        return self.applied(lambda marked: [(marked, -self.field.one), *self.raised[marked]], state)


class _JacobiLadder(_Ladder):
    """
    The variable is (S - T)^2/4 for two involutions: S changes the mark, and T moves its box. It commutes with S,
    which fixes the symmetric polynomials, so on their multiples by powers of x it is (1 + S)/2 times (1 - T)/2.
    With rho = (g1 + g2 + 1)/2, the mark i has the eigenvalue z[i] + rho, and the mark ~i its negative.
    """

    def __init__(self, family: Family) -> None:
        super().__init__(family)
        g1, g2 = self.exponents
        self._asymmetry = g2 - g1
        parameters = self.parameters
        # Alpha times: z[0] + 2 rho - g2 and 2 (z[0] + rho), for the empty shape.
        single = (g1 + 1) * parameters.alpha + parameters.n - 1
        double = (g1 + g2 + 1) * parameters.alpha + (parameters.n - 1) * 2
        self._single, self._half = self._plus_forms(single), self._plus_forms(double - parameters.n + 1)
        self._double = self._plus_forms(double)
        self._weights: dict[Shape, Images] = Table(self._included)
        self._remarked: dict[Marked, Images] = Table(self._change_mark)
        self._crossed: dict[Marked, Images] = Table(self._move_box)

    def _plus_forms(self, start: Factored) -> dict[tuple[int, int], Factored]:
        """Return ``start`` + a + b*alpha, by (a, b)."""
        linear = self.parameters.linear
        return Table(lambda form: (start + linear[form]).split())

    def _sum(self, shape: Shape, row: int, other: int, shift: int = 0) -> Factored:
        """Return alpha (z[row] + z[other] + 2 rho) + shift."""
        return self._double[shift - row - other, _part(shape, row) + _part(shape, other)]

    def _over_sums(self, shape: Shape, row: int, shift: int) -> Factored:
        others = [i for i in range(len(shape)) if i != row]
        return self.field.product(
            [self._sum(shape, row, i, shift) for i in others], [self._sum(shape, row, i) for i in others]
        )

    def _up_factor(self, shape: Shape, row: int) -> Factored:
        """Return (z + 2 rho)/(2 z + 2 rho) times the product of 1 + 1/sum over the other rows, empty ones too."""
        weight = self._over_sums(shape, row, 1)
        if row == len(shape):
            return weight
        return weight * self._sum(shape, row, len(shape), 1) / self._sum(shape, row, row)

    def _down_factor(self, shape: Shape, row: int) -> Factored:
        weight = self._over_sums(shape, row, -1) * self.parameters.alpha / self._sum(shape, row, row)
        if len(shape) == self.parameters.rows:
            return weight
        return weight * self._half[-row - 1, shape[row]] / self._sum(shape, row, len(shape))

    def _included(self, shape: Shape) -> Images:
        ups = [(marked, up * self._up_factor(*marked)) for marked, up in super().included(shape)]
        return ups + [((shape, ~i), self.down[shape, i] * self._down_factor(shape, i)) for i in _removable(shape)]

    def included(self, shape: Shape) -> Images:
        return self._weights[shape]

    def _growth(self, marked: Marked) -> Factored:
        shape, row = marked
        part = _part(shape, row)
        at_zero = self._single[-row, part] * self._up_factor(shape, row) / self._double[-2 * row, 2 * part + 1]
        return super()._growth(marked) * at_zero

    def _divisor(self, shape: Shape, first: int, second: int) -> Factored:
        """Return 1 plus alpha times the sum of the eigenvalues of two marks."""
        low, high = sorted((first, second))
        if low >= 0:
            return self._sum(shape, low, high, 1)
        return self.gap(shape, high, ~low, 1) if high >= 0 else -self._sum(shape, ~low, ~high, -1)

    def _change_mark(self, marked: Marked) -> Images:
        """Return a column of (1 + S)/2. Its sum is 1."""
        shape, mark = marked
        others = [(key, w / self._divisor(shape, mark, key[1])) for key, w in self._weights[shape] if key != marked]
        return [*others, (marked, self.field.sum([self.field.one, *(-weight for _, weight in others)]).reduced())]

    def _move_box(self, marked: Marked) -> Images:
        """Return a column of (1 - T)/2."""
        shape, mark = marked
        row, sign = (mark, 1) if mark >= 0 else (~mark, -1)
        target = _moved(shape, row, sign)
        smaller = min(shape, target)
        tilt = self._asymmetry * self.parameters.alpha / self._double[-2 * row, 2 * _part(smaller, row) + 1]
        weight = (self.field.one - tilt * sign).split() / 2
        return [(marked, weight), ((target, ~mark), -weight / self.growth[smaller, row] ** sign)]

    def times_variable(self, state: State) -> State:
        return self.applied(self._crossed.__getitem__, state)

    def completed(self, state: State) -> State:
        return self.applied(self._remarked.__getitem__, state)


_LADDERS: dict[type[Family], type[_Ladder]] = {
    Hermite: _HermiteLadder,
    Laguerre: _LaguerreLadder,
    Jacobi: _JacobiLadder,
}


def _reach(shape: Shape, boxes: int, rows: int | None, by_columns: bool) -> int:
    """Estimate the number of shapes within so many boxes of this one, or with at most one of them in each row."""
    corners = len(_addable(shape, rows))
    count = sum(2**i * comb(corners, i) * comb(boxes, i) for i in range(min(corners, boxes) + 1))
    moving = len(shape) + boxes if rows is None else min(len(shape) + boxes, rows)
    return min(count, 3**moving) if by_columns else count


def _has_vanishing_scale(family: Family, columns: int) -> bool:
    """A symbolic n can depend on alpha in such a way that a Jack polynomial is 0 at the identity."""
    n, alpha = family.parameters.n, family.parameters.alpha
    return not n.is_constant() and any((n + alpha * column).is_constant() for column in range(1, columns + 1))


def _by_ladder(family: Family, vector: Vector, factor: Vector, by_columns: bool) -> Vector:
    ladder = _LADDERS[type(family)](family)
    if by_columns:
        weights = family.to_monomials(factor)
        return family.parameters.total(scaled(ladder.times_elementary(s, weights), c) for s, c in vector.items())
    product = ladder.times_power_sums(vector, family.to_power_sums(factor))
    return {shape: value for shape, value in product.items() if value}


def _is_cheaper(steps: int, boxes: int, top: Shape) -> bool:
    """The Jack route visits all the shapes inside ``top``."""
    return steps < STEPS_PER_JACK_TERM * boxes * count_subpartitions(top)


def cheapest_product(family: Family, left: Vector, right: Vector) -> Vector:
    """Multiply by the Pieri rules or through the Jack basis. The parameters must not be singular in this degree."""
    if not left or not right:
        return {}
    parameters = family.parameters
    factor, vector = sorted((left, right), key=lambda terms: max(map(sum, terms)))
    boxes, top = max(map(sum, factor)), max(vector, key=sum)
    if not boxes:
        return scaled(vector, factor[()])
    # The polynomial of a column is a combination of elementary functions.
    by_columns = all(len(shape) == sum(shape) for shape in factor)
    reach = sum(_reach(shape, boxes, parameters.rows, by_columns) for shape in vector)
    runs = boxes if by_columns else count_partitions_up_to(boxes, parameters.most_rows(boxes))
    if not _is_cheaper(reach * runs, boxes, top) or _has_vanishing_scale(family, max(vector)[0] + boxes):
        return family.multiply(left, right)
    check_size(reach * len(top) * BYTES_PER_TERM, "this product by the Pieri rules")
    return _by_ladder(family, vector, factor, by_columns)
