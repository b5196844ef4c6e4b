"""The likelihood of the counts and its derivatives, for the live fit and the sampler alike.

A count's logit is its row of the design matrix times the leading coefficients, plus its explanations' terms
times the rest. Counts in risk sets have the exact conditional likelihood; without risk sets each is binomial.
The matrix with a row for every count is never formed, since a large employer has millions.

The functions marked `replaceable` run both as they stand and inside the sampler's kernels. Each has a
namesake in `plain.py`, which must change with it.
"""

from typing import NamedTuple

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.compiled import compiled
from analytics.stand_ins import replaceable
from analytics.stats.conditional import fill_expected

TINY = 1e-300  # keeps a risk set whose outcome is certain from dividing by zero

kernel = compiled(error_model="numpy", fastmath={"reassoc", "contract"})


class GridCounts(NamedTuple):
    """The data of the likelihood. A count is a number of people who share a cell, a risk set and terms.

    `at_risk`, `terminated`, `row` and `pattern` have shape (counts,).
    """

    cells: Integers  # the cells of the grid that have a count; a design matrix has a row for each
    at_risk: Integers
    terminated: Integers
    starts: Integers  # risk set g covers counts starts[g]:starts[g + 1]; just [0] if there are no sets
    row: Integers  # the count's place in `cells`, in order within a risk set
    pattern: Integers  # its row of `terms`
    terms: Floats  # (patterns, terms); one pattern of no terms if nothing is allowed for

    @classmethod
    def plain(
        cls, cells: Integers, at_risk: Integers, terminated: Integers, starts: Integers
    ) -> "GridCounts":
        """One count for each cell, with no explanations."""
        return cls(
            cells, at_risk, terminated, starts, np.arange(len(cells)), np.zeros_like(cells), np.zeros((1, 0))
        )


@replaceable
def logits_of(counts: GridCounts, design: Floats, coefficients: Floats) -> Floats:
    """The logit of each count; in a risk set only their differences matter."""
    columns = design.shape[1]
    return _spread(counts, design @ coefficients[:columns], counts.terms @ coefficients[columns:])


@replaceable
def fitted(counts: GridCounts, logits: Floats) -> tuple[float, Floats]:
    """The log likelihood, and the expected terminations of each count."""
    expected = np.empty(len(logits))
    if len(counts.starts) > 1:
        return fill_expected(counts.starts, counts.at_risk, counts.terminated, logits, expected), expected
    return _fill_binomial(counts.at_risk, counts.terminated, logits, expected), expected


@replaceable
def by_coefficient(counts: GridCounts, design: Floats, by_count: Floats) -> Floats:
    """Xᵀ by_count, where X gives the logits. For the residuals, that is the log likelihood's gradient."""
    by_row, by_pattern = _gathered(counts, by_count)
    return np.concatenate((by_row @ design, by_pattern @ counts.terms))


@replaceable
def curvature_of(counts: GridCounts, design: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """XᵀWX with X centred within each risk set, and those centres, shape (risk sets, coefficients)."""
    rows, patterns, centres, scaled_centres = _scaled_parts(counts, design, weights)
    curvature, among_terms, columns = rows.T @ rows, patterns.T @ patterns, design.shape[1]
    for one in range(len(among_terms)):
        for other in range(len(among_terms)):
            curvature[columns + one, columns + other] = among_terms[one, other]
    return curvature - scaled_centres.T @ scaled_centres, centres


@replaceable
def cumulants(counts: GridCounts, expected: Floats) -> tuple[Floats, Floats]:
    """The weights of the counts' centred logits in the second and in the third derivative.

    They are exact for a binomial count and for a risk set with one termination. Otherwise they are Hájek's.
    """
    return _cumulants(counts, expected)


@replaceable
def centred(counts: GridCounts, weights: Floats, values: Floats) -> Floats:
    """The values, less each risk set's total shared out by weight. Xᵀ of that centres X within the sets."""
    return _centred(counts, weights, values)


@replaceable
def logit_variances(counts: GridCounts, design: Floats, centres: Floats, root: Floats) -> Floats:
    """The variance of each count's centred logit, where the coefficients' covariance is root @ root.T.

    `root` is upper triangular, so the terms reach its last columns only.
    """
    columns = design.shape[1]
    return _squared_lengths(
        counts, design @ root[:columns], counts.terms @ root[columns:, columns:], centres @ root
    )


@kernel
def _cumulants(counts: GridCounts, expected: Floats) -> tuple[Floats, Floats]:
    second, third = np.empty(len(expected)), np.empty(len(expected))
    for count in range(len(expected)):
        chance = expected[count] / max(counts.at_risk[count], 1)
        second[count] = expected[count] * (1 - chance)
        third[count] = second[count] * (1 - 2 * chance)
    for group in range(len(counts.starts) - 1):
        members = range(counts.starts[group], counts.starts[group + 1])
        chosen, total, squares = 0, 0.0, 0.0
        for count in members:
            chosen += counts.terminated[count]
        if chosen == 1:
            for count in members:
                second[count] = third[count] = expected[count]
            continue
        for count in members:
            total += second[count]
            squares += second[count] ** 2 / counts.at_risk[count]
        scale = 1 / (1 - min(squares / (total**2 + TINY), 0.5))
        for count in members:
            second[count] *= scale
            third[count] *= scale
    return second, third


@kernel
def _centred(counts: GridCounts, weights: Floats, values: Floats) -> Floats:
    values = values.copy()
    for group in range(len(counts.starts) - 1):
        members = range(counts.starts[group], counts.starts[group + 1])
        total, weight = 0.0, 0.0
        for count in members:
            total += values[count]
            weight += weights[count]
        share = total / (weight + TINY)
        for count in members:
            values[count] -= weights[count] * share
    return values


@kernel
def _spread(counts: GridCounts, by_row: Floats, by_pattern: Floats) -> Floats:
    values = np.empty(len(counts.row))
    for count in range(len(values)):
        values[count] = by_row[counts.row[count]] + by_pattern[counts.pattern[count]]
    return values


@kernel
def _gathered(counts: GridCounts, values: Floats) -> tuple[Floats, Floats]:
    by_row, by_pattern = np.zeros(len(counts.cells)), np.zeros(len(counts.terms))
    for count in range(len(values)):
        by_row[counts.row[count]] += values[count]
        by_pattern[counts.pattern[count]] += values[count]
    return by_row, by_pattern


@kernel
def _fill_binomial(at_risk: Integers, terminated: Integers, logits: Floats, expected: Floats) -> float:
    total = 0.0
    for count, logit in enumerate(logits):
        odds = np.exp(-abs(logit))
        expected[count] = at_risk[count] * (1 if logit > 0 else odds) / (1 + odds)
        total += terminated[count] * logit - at_risk[count] * (max(logit, 0.0) + np.log(1 + odds))
    return total


@kernel
def _scaled_parts(
    counts: GridCounts, design: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """√weight × the mean X of each row, √weight × each pattern, each set's mean X, and √weight × that."""
    row_weights, pattern_weights = _gathered(counts, weights)
    terms, columns, width = counts.terms, design.shape[1], design.shape[1] + counts.terms.shape[1]
    rows, patterns = np.zeros((len(design), width)), np.empty(terms.shape)
    centres, scaled = np.zeros((len(counts.starts) - 1, width)), np.empty((len(counts.starts) - 1, width))
    for group in range(len(centres)):
        stop, total, in_row = counts.starts[group + 1], TINY, 0.0
        for count in range(counts.starts[group], stop):
            row, pattern, weight = counts.row[count], counts.pattern[count], weights[count]
            for term in range(width - columns):
                rows[row, columns + term] += weight * terms[pattern, term]
                centres[group, columns + term] += weight * terms[pattern, term]
            in_row += weight
            if count + 1 == stop or counts.row[count + 1] != row:
                for column in range(columns):
                    centres[group, column] += in_row * design[row, column]
                total, in_row = total + in_row, 0.0
        for column in range(width):
            centres[group, column] /= total
            scaled[group, column] = np.sqrt(total) * centres[group, column]
    for row in range(len(rows)):
        scale = np.sqrt(row_weights[row] + TINY)
        for column in range(columns):
            rows[row, column] = scale * design[row, column]
        for column in range(columns, width):
            rows[row, column] /= scale
    for pattern in range(len(terms)):
        for term in range(width - columns):
            patterns[pattern, term] = np.sqrt(pattern_weights[pattern]) * terms[pattern, term]
    return rows, patterns, centres, scaled


@kernel
def _squared_lengths(counts: GridCounts, rows: Floats, patterns: Floats, centres: Floats) -> Floats:
    """For each count, the squared length of its row plus its pattern, less its risk set's centre."""
    lengths, columns = np.empty(len(counts.row)), rows.shape[1] - patterns.shape[1]
    group, centre, leading = -1, np.zeros(rows.shape[1]), 0.0
    for count in range(len(lengths)):
        row, pattern = counts.row[count], counts.pattern[count]
        opens_a_set = group + 1 < len(centres) and count == counts.starts[group + 1]
        if opens_a_set:
            group += 1
            centre = centres[group]
        if opens_a_set or count == 0 or row != counts.row[count - 1]:
            leading = 0.0
            for column in range(columns):
                leading += (rows[row, column] - centre[column]) ** 2
        length = leading
        for term in range(patterns.shape[1]):
            length += (rows[row, columns + term] + patterns[pattern, term] - centre[columns + term]) ** 2
        lengths[count] = length
    return lengths
