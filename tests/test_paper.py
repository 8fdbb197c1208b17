"""The paper's methods through `paper_curve`, and the guide's table of the paper."""

import pickle
import re
import warnings
from operator import attrgetter

import numpy as np
import pytest
from notebooks import ROOT, read
from numpy.testing import assert_allclose, assert_array_equal

import jacobi_nb as jn
from jacobi_nb import (
    AccuracyError,
    AccuracyWarning,
    JacobiEnsemble,
    first_eigenphase,
    paper_curve,
    so_even,
    so_odd,
    usp,
)

pytestmark = pytest.mark.filterwarnings("error")
VARIANTS = [("painleve", False), ("series", False), ("glued", False), ("painleve", True), ("series", True)]
every_variant = pytest.mark.parametrize(("method", "mended"), VARIANTS)


def truth(ensemble, x, scaled=False):
    law = first_eigenphase(ensemble, scaled=scaled)
    return np.array([law.sf(x), law.pdf(x)])


@pytest.mark.parametrize(
    "ensemble", [so_even(2), so_even(2.14), JacobiEnsemble(2, 0, 0), JacobiEnsemble(100, -0.25, 0.5)]
)
def test_the_published_ode_has_about_four_digits_where_the_paper_says_it_works(ensemble):
    theta = np.linspace(1e-4, 1.8, 50)
    error = abs(paper_curve(ensemble, theta, "painleve", scaled=True) - truth(ensemble, theta, scaled=True)).max()
    assert 1e-7 < error < 3e-4


@pytest.mark.parametrize(
    "ensemble", [so_even(2), usp(3), so_even(2.5), JacobiEnsemble(2.14, 0, 1), JacobiEnsemble(2, 0.5, 0)]
)
def test_the_published_series_is_the_law_in_the_tail_when_nothing_is_missing(ensemble):
    phi = np.linspace(1.8, 3, 5)
    assert_allclose(paper_curve(ensemble, phi, "series"), truth(ensemble, phi), rtol=1e-12)


def test_terms_default_to_the_papers_fifty_and_too_few_warn():
    with pytest.warns(AccuracyWarning, match=r"terms = 50.*off by up to 1\.5e-02.*mended=True"):
        assert paper_curve(so_even(2), 0.26592108, "series").gap == pytest.approx(0.735, abs=1e-4)
    assert paper_curve(so_even(2), 0.26592108, "series", terms=300).gap == pytest.approx(0.75, abs=1e-4)


def test_the_glued_curve_does_not_depend_on_the_other_points():
    theta = np.linspace(0.01, 1.9, 20)
    curve = paper_curve(so_odd(2), theta, "glued", scaled=True)
    assert_allclose(curve.gap, truth(so_odd(2), theta, scaled=True)[0], rtol=0, atol=2e-4)
    assert_allclose(curve.density, truth(so_odd(2), theta, scaled=True)[1], rtol=0, atol=3e-3)
    for k in (0, 3, 19):
        assert_allclose(paper_curve(so_odd(2), theta[k], "glued", scaled=True), np.array(curve)[:, k], rtol=1e-14)


@pytest.mark.parametrize(
    ("parameters", "phi"),
    [
        ((2.14, -0.5, -0.5), [1e-200, 1e-5, 0.1, 1, 2.5]),
        ((5, 0.5, 0.5), [1e-6, 0.01, 0.4, 1.2]),
        ((1e6, 10, 10), [1e-9, 5e-6, 1.5e-5]),
        ((0.2, 1, 10), [0.01, 1, 3]),
        ((3, -0.999, 0), [1e-100, 1e-3, 0.5]),
        ((2, 0, 0), [1e-5, 0.5, 2]),
    ],
)
def test_the_mended_ode(parameters, phi):
    ensemble = JacobiEnsemble(*parameters)
    assert_allclose(paper_curve(ensemble, phi, "painleve", mended=True), truth(ensemble, phi), rtol=1e-10)


@pytest.mark.parametrize(
    "parameters", [(2.14, -0.5, -0.5), (2.25, -0.5, -0.5), (2, 0.5, 0), (0.05, 3, 0.2), (11.7, 9.6, 9.5)]
)
def test_the_mended_series(parameters):
    ensemble, phi = JacobiEnsemble(*parameters), [2.0, np.pi / 2, 2.6, 2.0]
    assert_allclose(paper_curve(ensemble, phi, "series", mended=True), truth(ensemble, phi), rtol=1e-11)


@pytest.mark.parametrize(
    ("ensemble", "phi", "method", "cause"),
    [
        (usp(2), 1.0, "painleve", "wrong square root"),
        (JacobiEnsemble(2, 1e-9, 0), 1.0, "painleve", "wrong square root"),
        (JacobiEnsemble(3, 80, 1), 3.0, "painleve", "no finite value"),
        (so_even(3000), 1e-3, "painleve", "starting point"),
        (so_even(2.14), 3.0, "series", "neither N nor N \\+ b"),
        (so_odd(2.14), 1.0, "glued", 'neither N nor N \\+ b.*method="series" with'),
        (JacobiEnsemble(1, 10, 0), 1.16, "series", "not converged"),
        (usp(1e6), 1e-6, "series", "not converged"),
        (so_even(30), 0.05, "glued", "not converged"),
    ],
)
def test_each_failure_warns_once_and_names_the_mend(ensemble, phi, method, cause):
    with pytest.warns(AccuracyWarning, match=f"{cause}.*mended=True") as caught:
        paper_curve(ensemble, phi, method)
    assert [warning.filename for warning in caught] == [__file__]


@every_variant
@pytest.mark.parametrize("scaled", [False, True])
def test_shapes_ends_and_pickles(method, mended, scaled):
    ensemble, end = so_even(2), 2 if scaled else np.pi
    x = np.array([[-np.inf, 0, 0.6 * end], [end, 1e308, np.nan]])
    curve = paper_curve(ensemble, x, method, scaled=scaled, mended=mended)
    assert_allclose(curve, truth(ensemble, x, scaled), rtol=0, atol=1e-4)
    copy = pickle.loads(pickle.dumps(curve))
    assert_array_equal([copy.gap, copy.density], curve)
    assert all(isinstance(value, float) for value in paper_curve(ensemble, 1, method, scaled=scaled, mended=mended))
    assert np.shape(paper_curve(ensemble, [], method, mended=mended)) == (2, 0)


@every_variant
def test_strict_error_settings_change_nothing(method, mended):
    phi = [2.0] if (method, mended) == ("series", True) else [1e-300, 2.0]
    with np.errstate(all="raise"), warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        gap = paper_curve(so_even(2), phi, method, mended=mended).gap
    assert gap[-1] == pytest.approx(jn.gap_probability(so_even(2), 2.0), abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"ensemble": jn.unitary(3)}, TypeError, "JacobiEnsemble"),
        ({"ensemble": JacobiEnsemble(2, 0, 0, dyson=1)}, ValueError, "dyson = 2"),
        ({"x": "1"}, TypeError, "x must"),
        ({"x": 1j}, TypeError, "x must"),
        ({"method": "ode"}, ValueError, "method must"),
        ({"method": ["series"]}, ValueError, "method must"),
        ({"scaled": "no"}, TypeError, "scaled must"),
        ({"mended": 1}, TypeError, "mended must"),
        ({"method": "glued", "mended": True}, ValueError, "no mended form"),
        ({"method": "painleve", "terms": 50}, ValueError, "published series only"),
        ({"mended": True, "terms": 50}, ValueError, "published series only"),
        ({"terms": 0}, ValueError, "terms must"),
        ({"terms": 2.5}, ValueError, "terms must"),
        ({"terms": 10**9}, AccuracyError, "terms for .* must be at most 1,094"),
        ({"x": np.linspace(1, 2, 100_001)}, AccuracyError, "at most 100,000"),
        ({"ensemble": so_even(2.25)}, ValueError, "logarithms.*mended=True"),
        ({"ensemble": so_even(2.25), "method": "glued"}, ValueError, "logarithms.*mended=True"),
        ({"ensemble": JacobiEnsemble(3, 500, 1), "method": "painleve"}, AccuracyError, "a must be at most 90"),
        ({"ensemble": JacobiEnsemble(1e30, 20, 1), "method": "painleve"}, AccuracyError, "overflow"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        paper_curve(**{"ensemble": so_even(2), "x": 2.0, "method": "series"} | arguments)


def test_the_guides_table_covers_every_equation_and_names_real_functions():
    cells = read(ROOT / "nbs" / "guides" / "paper.ipynb").cells
    rows = next(cell.source for cell in cells if "| In the paper |" in cell.source).partition("## Errata")[0]
    places, functions = zip(*re.findall(r"^\| (.*?) \|.*\|(.*)\|$", rows, flags=re.M), strict=True)
    listed = {
        (section, number)
        for section, first, last in re.findall(r"\((\w)\.(\d+)\)(?:–\(\w\.(\d+)\))?", " ".join(places))
        for number in range(int(first), int(last or first) + 1)
    }
    counts = {"2": 12, "3": 13, "4": 53, "5": 5, "6": 10, "A": 3}
    assert listed == {(section, number + 1) for section, count in counts.items() for number in range(count)}
    assert all(callable(attrgetter(name)(jn)) for name in re.findall("`(.*?)`", " ".join(functions)))
