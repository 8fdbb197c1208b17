"""The default path against ball arithmetic and closed forms, in both tails."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import log_error, table
from scipy import special

from jacobi_nb import (
    AccuracyError,
    AccuracyWarning,
    JacobiEnsemble,
    first_eigenphase,
    hard_edge,
    largest_eigenvalue,
    smallest_eigenvalue,
    so_even,
    usp,
)
from jacobi_nb.determinants.pfaffian.law import pfaffian_logs
from jacobi_nb.determinants.precise.refinement import precise_logs
from jacobi_nb.kinds import gap_hazard
from jacobi_nb.numerics.interpolant import Table
from jacobi_nb.solver.equation import Equation
from jacobi_nb.solver.first_guess import first_guess
from jacobi_nb.solver.hazards import solve_at_size
from jacobi_nb.solver.newton import NoSolution

LOG_FORMS = ("logcdf", "logsf", "logpdf")


def assert_matches(rows):
    rows = rows[rows["phi"] < np.pi]  # a law takes the double pi for the end of its support
    assert len(rows) > 30
    for row in rows:
        law = first_eigenphase(JacobiEnsemble(row["N"], row["a"], row["b"]))
        tolerance = 1e-10 if row["region"].startswith("wide") else 1e-12
        for form in LOG_FORMS:
            assert log_error(getattr(law, form)(row["phi"]), row[form]) <= tolerance, (form, row)
            if -700 < row[form] < 700:
                assert log_error(np.log(getattr(law, form[3:])(row["phi"])), row[form]) <= tolerance, (form, row)


def test_reference_table():
    assert_matches(table("first_eigenphase"))


@pytest.mark.parametrize("region", ["groups", "core", "corner", "wide_integer", "wide_real"])
def test_slice_of_the_sweep(region):
    rows = table("sweep")
    assert_matches(rows[rows["region"] == region][::4])


@pytest.mark.parametrize("ensemble", [so_even(2.14), usp(7), JacobiEnsemble(3, -1 + 1e-9, 4)], ids=repr)
def test_log_forms_out_to_both_ends(ensemble):
    for phi in (5e-324, 1e-300, 1e-30, math.pi - 1e-10, math.nextafter(math.pi, 0)):
        values = np.array([getattr(first_eigenphase(ensemble), form)(phi) for form in LOG_FORMS])
        assert np.all(log_error(values, np.array(precise_logs(ensemble, phi))) <= 1e-12), phi


def test_scaled_law_near_its_upper_end():
    # At a = 0, E = t^(N(N+b)), and t comes from N - theta without rounding.
    N, b = 2.5, 0.25
    theta = N - np.array([2.0**-51, 1e-9, 1e-3])
    log_t = 2 * np.log(np.sin(np.pi * (N - theta) / (2 * N)))
    assert_allclose(first_eigenphase(JacobiEnsemble(N, 0, b), scaled=True).logsf(theta), N * (N + b) * log_t, 1e-13)


@pytest.mark.parametrize("N", [0.3, 4, 1e6])
def test_extreme_levels_at_both_ends(N):
    x, power = np.array([5e-324, 1e-300, 1e-17, 0.4, 1 - 1e-9, 1 - 2**-53]), N * (N + 1.5)
    largest, smallest = largest_eigenvalue(JacobiEnsemble(N, 0, 1.5)), smallest_eigenvalue(JacobiEnsemble(N, 1.5, 0))
    assert np.all(log_error(largest.logcdf(x), power * np.log(x)) <= 1e-12)
    assert np.all(log_error(largest.logsf(x), np.log(-np.expm1(power * np.log(x)))) <= 1e-12)
    assert np.all(log_error(smallest.logsf(x), power * np.log1p(-x)) <= 1e-12)
    assert np.all(log_error(smallest.logcdf(x[1:]), np.log(-np.expm1(power * np.log1p(-x[1:])))) <= 1e-12)
    assert np.all(log_error(smallest.logpdf(x), np.log(power) + (power - 1) * np.log1p(-x)) <= 1e-12)


@pytest.mark.parametrize("N", [2, 1e6])
def test_moments_of_a_narrow_law_keep_their_digits(N):
    c = N * N  # the largest level is Beta(c, 1)
    law = largest_eigenvalue(JacobiEnsemble(N, 0, 0))
    skewness = 2 * (1 - c) * math.sqrt(c + 2) / ((c + 3) * math.sqrt(c))
    assert_allclose(law.stats("mvs"), [c / (c + 1), c / ((c + 1) ** 2 * (c + 2)), skewness], rtol=1e-12)
    assert_allclose(law.entropy(), 1 - 1 / c - math.log(c), rtol=1e-12)


@pytest.mark.parametrize(("a", "b"), [(-1 + 1e-9, 2), (3, -1 + 1e-9), (-0.999, -0.999), (9000, 3), (5000, 7000)])
def test_moments_of_one_level(a, b):
    p, q = b + 1, a + 1
    law = largest_eigenvalue(JacobiEnsemble(1, a, b))
    assert_allclose(law.stats(), [p / (p + q), p * q / ((p + q) ** 2 * (p + q + 1))], rtol=1e-11)
    assert_allclose(law.moment(3), special.poch(p, 3) / special.poch(p + q, 3), rtol=1e-10)


@pytest.mark.parametrize(
    ("centre", "direction"),
    [((3, 0.5, 0.5), 0), ((2.14, 0, 0.3), 1), ((2.14, 1, 0.3), 1), ((1, 4, 2), 0), ((2, 3, 1), 2)],
    ids=["integer N", "a = 0", "hard or soft guess", "one level", "b = 1"],
)
def test_continuous_in_the_parameters(centre, direction):
    phi, values = np.array([1e-8, 0.3, 1.5, 3.1]), []
    for step in (-1e-9, 0, 1e-9):
        parameters = np.array(centre, dtype=float)
        parameters[direction] += step
        law = first_eigenphase(JacobiEnsemble(*parameters))
        values.append(np.array([getattr(law, form)(phi) for form in LOG_FORMS]))
    assert np.all(log_error((values[0] + values[2]) / 2, values[1]) <= 1e-13)


@pytest.mark.parametrize(("N", "a", "b"), [(0.14, -0.1, 0.5), (0.2, 7, 3), (1e-30, 900, 0)])
def test_a_larger_size_takes_over_when_the_guess_fails(N, a, b):
    def only_from_one_level(equation):
        if equation.N < 1:
            raise NoSolution("no guess")
        return first_guess(equation)

    z = np.linspace(-30, 30, 121)
    direct, continued = (
        Table(solve_at_size(lambda N: Equation(N, a, b), guess, N)[1])(z)
        for guess in (first_guess, only_from_one_level)
    )
    assert np.all(log_error(continued, direct) <= 1e-12)


@pytest.mark.parametrize("N", [10**20, 10**22])
def test_the_guess_resolves_a_very_narrow_edge(N):
    with pytest.warns(AccuracyWarning, match="narrow"):
        median = first_eigenphase(JacobiEnsemble(N, 3e8, 4), scaled=True).median()
    assert_allclose(median, 3e8 / np.pi, rtol=1e-5)  # The first zero of the Bessel function is near a.


@pytest.mark.parametrize("parameters", [(1, 9e6, -0.99), (3, 2e4, 5), (40, 2, 3e6), (12, 8e6, 9e4)])
def test_exponents_past_the_promise_agree_with_the_recurrence(parameters):
    ensemble = JacobiEnsemble(*parameters)
    hazard = gap_hazard(ensemble)
    z = hazard.inverse(np.array([-200, -3, 0, 2, 6.0]))
    assert np.all(log_error(hazard.g(z), np.array([pfaffian_logs(ensemble, point)[0] for point in z])) <= 1e-10)


def test_huge_N_reaches_the_hard_edge():
    rows = table("hard_edge")
    rows = rows[rows["a"] == 0.5]
    law = first_eigenphase(usp(1e15), scaled=True)
    assert np.all(log_error(law.logcdf(rows["theta"]), rows["logcdf"]) <= 1e-12)
    assert np.all(log_error(law.logsf(rows["theta"]), rows["logsf"]) <= 1e-12)


@pytest.mark.parametrize("parameters", [(3.5, 1e9, 0), (3.5, 0, 1e9), (1e300, 0, 0), (1e-200, 1, 1)])
def test_refuses_at_once_past_the_limits(parameters):
    with pytest.raises(AccuracyError, match="must be at"):
        first_eigenphase(JacobiEnsemble(*parameters))


def test_a_doubtful_law_warns_every_time():
    for _ in range(2):
        with pytest.warns(AccuracyWarning, match=r"may reach \de-\d+") as caught:
            first_eigenphase(JacobiEnsemble(1e9, 1e6, 0), scaled=True).cdf(318000.0)
        assert caught[0].filename == __file__


def test_a_law_at_the_edge_of_rounding_is_answered_with_a_warning():
    with pytest.warns(AccuracyWarning, match="so narrow"):
        median = first_eigenphase(JacobiEnsemble(1e22, 5e6, 3), scaled=True).median()
        assert median == pytest.approx(hard_edge(5e6).median(), rel=1e-10)
