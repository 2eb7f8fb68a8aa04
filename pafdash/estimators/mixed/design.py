"""A model's columns, and their weighted cross-products. No matrix with a row for each record is ever formed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.terms import Basis, Block, Codes, Data, Random, Term, distinct_values

_ALIASED = 1e-10


@dataclass(frozen=True)
class Part:
    """A term in its place: `columns` are its coefficients, and `penalties` its smoothing parameters."""

    term: Term
    basis: Basis
    columns: Codes
    penalties: Codes
    grouped: bool  # a random effect of the factor with most levels, which is eliminated first


@dataclass(frozen=True)
class Layout:
    """Coefficients run: the intercept, the other shared columns, then `per_group` for each of `groups`."""

    parts: tuple[Part, ...]
    shared: int
    groups: int
    per_group: int
    penalties: Array  # one diagonal in each row
    fixed_sp: Array  # NaN where it is to be estimated

    @property
    def penalised(self) -> NDArray[np.bool_]:
        """For each shared column, whether any penalty applies to it."""
        return np.asarray(self.penalties[:, : self.shared].any(axis=0))


@dataclass(frozen=True)
class Products:
    """[X Z y]ᵀ W [X Z y], for shared columns X and grouped columns Z."""

    xx: Array  # (shared, shared)
    zx: Array  # (groups, per_group, shared)
    zz: Array  # (groups, per_group, per_group)
    totals: Array  # [X Z]ᵀ W y, in the order of the coefficients
    yy: float
    count: int  # of rows with any weight


def lay_out(terms: Sequence[Term], data: Data) -> Layout:
    """Builds each term's basis from the data, and numbers its coefficients and penalties."""
    bases = [term.basis(data) for term in terms]
    sizes = {term.group: basis.width for term, basis in zip(terms, bases, strict=True) if isinstance(term, Random)}
    largest = max(sizes, key=sizes.__getitem__, default="")
    grouped = [isinstance(term, Random) and term.group == largest for term in terms]
    groups = sizes.get(largest, 0)
    per_group = sum(grouped)
    shared = 1 + sum(basis.width for basis in bases) - groups * per_group
    penalties = np.zeros((sum(len(basis.penalties) for basis in bases), shared + groups * per_group))
    parts = []
    column = 1
    row = 0
    fixed_sp = np.full(len(penalties), np.nan)
    for place, (term, basis) in enumerate(zip(terms, bases, strict=True)):
        if grouped[place]:
            columns = shared + sum(grouped[:place]) + per_group * np.arange(groups)
        else:
            columns = column + np.arange(basis.width)
            column += basis.width
        rows = row + np.arange(len(basis.penalties))
        row += len(basis.penalties)
        penalties[np.ix_(rows, columns)] = basis.penalties
        fixed_sp[rows] = np.nan if basis.fixed_sp is None else basis.fixed_sp
        parts.append(Part(term, basis, columns, rows, grouped[place]))
    return Layout(tuple(parts), shared, groups, per_group, penalties, fixed_sp)


@dataclass(frozen=True)
class ModelMatrix:
    """The model's columns for some rows. Each block comes with the places of its coefficients.

    Rows that are alike in every shared column make one cell, and most sums need only be taken over the cells.
    """

    layout: Layout
    shared: list[tuple[Block, Codes]]
    grouped: list[tuple[Block, Codes]]
    cells: Block  # marks each row's cell
    shared_by_cell: list[tuple[Block, Codes]]

    @classmethod
    def of(cls, layout: Layout, data: Data, count: int) -> "ModelMatrix":
        intercept = Block(np.zeros(count, np.intp), 1)
        shared = [(intercept, np.zeros(1, np.intp))]
        grouped: list[tuple[Block, Codes]] = []
        for part in layout.parts:
            if part.basis.width:
                (grouped if part.grouped else shared).append((part.basis.block(data), part.columns))
        sizes = [block.size for block, _ in shared]
        has_slopes = any(block.times is not None for block, _ in shared)
        if has_slopes or math.prod(sizes) > np.iinfo(np.intp).max:
            return cls(layout, shared, grouped, Block(np.arange(count), count), shared)
        codes, cell_of = distinct_values(np.ravel_multi_index([block.index for block, _ in shared], sizes))
        indices = np.unravel_index(codes, sizes)
        by_cell = [(replace(block, index=index), at) for (block, at), index in zip(shared, indices, strict=True)]
        return cls(layout, shared, grouped, Block(cell_of, len(codes)), by_cell)

    def multiply(self, coefficients: Array) -> Array:
        """The linear predictor: (coefficients,) → (rows,)."""
        by_cell = sum(block.multiply(coefficients[columns]) for block, columns in self.shared_by_cell)
        by_group = sum(block.multiply(coefficients[columns]) for block, columns in self.grouped)
        return self.cells.multiply(np.asarray(by_cell)) + by_group

    def totals(self, weights: Array) -> Array:
        """The transpose times a vector: (rows,) → (coefficients,)."""
        found = np.zeros(self.layout.penalties.shape[1])
        cell_weights = self.cells.totals(weights)
        for block, columns in self.shared_by_cell:
            found[columns] = block.totals(cell_weights)
        for block, columns in self.grouped:
            found[columns] = block.totals(weights)
        return found

    def row_variances(self, root: Array, blocks: Array) -> Array:
        """Of each row's linear predictor, when the coefficients' covariance is root × rootᵀ plus the groups' blocks."""
        variances = sum(self.multiply(column) ** 2 for column in root.T)
        for place, (one, _) in enumerate(self.grouped):
            for beside, (other, _) in enumerate(self.grouped):
                variances += one.scaled(other.scaled(blocks[one.index, place, beside]))
        return np.asarray(variances)

    def shared_products(self, weights: Array) -> Array:
        """XᵀWX, for the shared columns X."""
        xx = np.zeros((self.layout.shared, self.layout.shared))
        cell_weights = self.cells.totals(weights)
        for place, (one, rows) in enumerate(self.shared_by_cell):
            for other, columns in self.shared_by_cell[: place + 1]:
                cross = _cross(one, other, cell_weights)
                xx[np.ix_(rows, columns)] = cross
                xx[np.ix_(columns, rows)] = cross.T
        return xx

    def products(self, response: Array, weights: Array) -> Products:
        layout = self.layout
        zx = np.zeros((layout.groups, layout.per_group, layout.shared))
        zz = np.zeros((layout.groups, layout.per_group, layout.per_group))
        for place, (one, _) in enumerate(self.grouped):
            for other, columns in self.shared:
                zx[:, place, columns] = _cross(one, other, weights)
            for beside, (other, _) in enumerate(self.grouped):
                zz[:, place, beside] = one.totals(other.scaled(weights))
        totals = self.totals(weights * response)
        yy = float(weights @ response**2)
        return Products(self.shared_products(weights), zx, zz, totals, yy, int(np.count_nonzero(weights)))


def _cross(one: Block, other: Block, weights: Array) -> Array:
    """oneᵀ W other. It sums the weights for each pair of distinct rows, and only then multiplies (Wood, Li, Shaddick
    and Augustin 2017)."""
    from scipy import sparse

    if other.distinct is None and one.distinct is not None:
        return _cross(other, one, weights).T
    weights = one.scaled(other.scaled(weights))
    cells = one.size * other.size
    if one is other and one.distinct is not None:
        return (one.distinct.T * np.bincount(one.index, weights, one.size)) @ one.distinct
    if other.distinct is None or cells <= len(weights):
        pairs = np.bincount(one.index * other.size + other.index, weights, cells).reshape(one.size, other.size)
    else:
        pairs = sparse.coo_array((weights, (one.index, other.index)), shape=(one.size, other.size))
    right = np.asarray(pairs if other.distinct is None else pairs @ other.distinct, dtype=float)
    return right if one.distinct is None else one.distinct.T @ right


def aliases(cross: Array, unpenalised: Codes) -> tuple[Codes, Array]:
    """The unpenalised columns that earlier ones do not explain, and a null vector for each of the rest."""
    kept: list[int] = []
    nulls = []
    size = np.sqrt(np.diag(cross))
    size[size == 0] = 1
    scaled = cross / np.outer(size, size)
    for column in unpenalised:
        explained = np.linalg.solve(scaled[np.ix_(kept, kept)], scaled[kept, column])
        if scaled[column, column] - scaled[column, kept] @ explained > _ALIASED:
            kept.append(int(column))
        else:
            null = np.zeros(len(cross))
            null[kept] = -explained * (np.abs(explained) > 1e-7)
            null[column] = 1
            nulls.append(null / size)
    return np.array(kept, np.intp), np.array(nulls).reshape(len(nulls), len(cross))
