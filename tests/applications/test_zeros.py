"""The packaged zeros, their scaling, and the excised ensemble."""

import hashlib
import math
from decimal import Decimal

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from jacobi_nb import AccuracyError, JacobiEnsemble, first_eigenphase, so_even, unitary
from jacobi_nb.applications.excised import sample_excised
from jacobi_nb.applications.zeros import effective_N, load_zeros, scale_zeros, standard_N
from jacobi_nb.sampling import sample_eigenphases
from jacobi_nb.views.zeros_explorer import explore_zeros


@pytest.mark.parametrize(
    ("name", "exponents", "first_conductor", "digest"),
    [
        ("e11_even", (-0.5, -0.5), 11 * 5**2, "236f58c086f77bf500f0e2f9fa7c0f1a"),
        ("e11_odd", (0.5, -0.5), 11 * 13**2, "87e057e5c33bcb97ccefe9c8f67a64e2"),
        ("dirichlet", (0.5, 0.5), 5, "6635a12e72e3bb06c0d448e4b4db8a31"),
    ],
)
def test_the_data_are_the_tables_as_computed(name, exponents, first_conductor, digest):
    """The digest starts the SHA-256 of the CSV file that the computation wrote."""
    family = load_zeros(name)
    rows = zip(family.d, family.order, family.first_zero, strict=True)
    text = "d,order,first_zero\n" + "".join(f"{d},{order},{height:.8f}\n" for d, order, height in rows)
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)
    assert (family.a, family.b) == exponents and family.conductor[0] == first_conductor


@pytest.mark.parametrize(
    ("name", "d"),
    [("e11_even", 5), ("e11_even", 401), ("e11_even", 1013), ("e11_odd", 101), ("dirichlet", 5), ("dirichlet", 10009)],
)
def test_pari_finds_the_same_zero(name, d):
    pari = pytest.importorskip("cypari").pari
    family = load_zeros(name)
    (row,) = np.flatnonzero(family.d == d)
    L = d if name == "dirichlet" else pari.ellinit(pari.elltwist(pari.ellinit([0, -1, 1, 0, 0]), d))
    zeros = [float(zero) for zero in pari.lfunzeros(L, float(family.first_zero[row]) + 0.2, 32)]
    assert zeros.count(0) == family.order[row]
    assert_allclose(zeros[family.order[row]], family.first_zero[row], rtol=0, atol=1e-8)


def test_sizes_and_scaling():
    N = math.log(math.sqrt(11) * 400_000 / (2 * math.pi))
    assert_allclose(scale_zeros([0, 0.1], 11 * 400_000**2, degree=2), [0, 0.1 * N / math.pi])
    assert_allclose(scale_zeros([1, 2], [5, 13], degree=1), np.log(np.array([5, 13]) / np.pi) * [0.5, 1] / np.pi)
    assert_allclose(standard_N(10**60, degree=2), 30 * math.log(10) - math.log(2 * math.pi))
    assert effective_N(N, 2.86) == pytest.approx(2.1434, abs=1e-4)
    assert_allclose(scale_zeros([[1, 2], [1, 2]], [[5], [13]], degree=1)[1], scale_zeros([1, 2], 13, degree=1))
    assert isinstance(scale_zeros(0.1, 100, degree=1), float)
    assert scale_zeros([Decimal("0.61")], [Decimal(971)], degree=1) == 0.61 * standard_N(971, degree=1) / math.pi


def test_excision_is_conditioning():
    def central(spectra):
        return np.prod(2 - 2 * np.cos(spectra), axis=1)

    whole, excised = sample_eigenphases(so_even(4), 20_000, 1), sample_excised(4, 2, 5000, 2)
    assert excised.shape == (5000, 4) and central(excised).min() >= 2
    assert stats.ks_2samp(whole[central(whole) >= 2], excised).pvalue.min() > 1e-3
    assert stats.ks_2samp(whole[central(whole) >= 1, 0], excised[:, 0]).pvalue < 1e-9
    assert_array_equal(excised, sample_excised(4, 2, 5000, 2))
    assert sample_excised(4, 2, 0).shape == (0, 4)


def test_a_rare_excision_still_finishes():
    edge = np.pi * (1 - 1e-3)  # One matrix of SO(2) in a thousand lies beyond it.
    sample = sample_excised(1, 2 - 2 * np.cos(edge), 300, random_state=1)[:, 0]
    assert stats.kstest(sample, stats.uniform(edge, np.pi - edge).cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: load_zeros("e11"), ValueError, "one of 'e11_even'"),
        (lambda: standard_N(11, degree=2), ValueError, "conductor must be finite and > 39.48.*got 11"),
        (lambda: standard_N([100, math.nan], degree=1), ValueError, "got nan"),
        (lambda: standard_N(100, degree=3), ValueError, "degree"),
        (lambda: standard_N(None, degree=1), TypeError, "conductor"),
        (lambda: scale_zeros([0.1, -0.1], 100, degree=1), ValueError, "heights.*-0.1"),
        (lambda: scale_zeros([1, 2, 3], [100, 200], degree=1), ValueError, "one for each height"),
        (lambda: scale_zeros([[1], [2]], [100, 200], degree=1), ValueError, "as a column"),
        (lambda: scale_zeros([[1, 2], [3, 4]], [100, 200], degree=1), ValueError, "as a column"),
        (lambda: scale_zeros(np.ma.masked_equal([1, 99], 99), 100, degree=1), ValueError, "masked"),
        (lambda: effective_N(12, 0), ValueError, "r1 must be > 0"),
        (lambda: sample_excised(12.26, 0.1, 5), ValueError, "N must be an integer"),
        (lambda: sample_excised(2, 16, 5), ValueError, "below 4"),
        (lambda: sample_excised(2, -1, 5), ValueError, "cutoff"),
        (lambda: sample_excised(2, math.nan, 5), ValueError, "cutoff"),
        (lambda: sample_excised(10**9, 1, 5), AccuracyError, "N must be at most 200"),
        (lambda: sample_excised(2, 1, 10**12), AccuracyError, "size at N = 2 must be at most"),
        (lambda: sample_excised(3, 63.9, 1, 1), AccuracyError, "too few matrices are accepted: 0 of"),
        (lambda: sample_excised(1, 3.99999, 10**7, 1), AccuracyError, "10000000 are wanted"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_each_control_of_the_explorer_changes_the_picture():
    controls, image, text = explore_zeros().children
    family, own, N, shift, c = controls.children
    pictures = {bytes(image.value)}
    for control, value in [(shift, -0.4), (N, N.min), (own, True), (c, 1), (family, "dirichlet")]:
        control.value = value
        pictures.add(bytes(image.value))
        assert text.value == ""
    assert len(pictures) == 6 and c.disabled


@pytest.mark.parametrize(("group", "make"), [("unitary", unitary), ((2, 0.5), lambda N: JacobiEnsemble(N, 2, 0.5))])
def test_the_explorer_takes_a_users_zeros(group, make):
    heights = first_eigenphase(make(6)).rvs(200, rng=1)
    controls, image, text = explore_zeros([7.0, *heights], N_std=[-0.5, *[7] * 200], group=group).children
    *_, shift, c = controls.children
    assert abs(shift.value + 1) < 1 and c.disabled and text.value == "" and bytes(image.value).startswith(b"\x89PNG")


def test_the_explorer_refuses_half_a_family():
    with pytest.raises(TypeError, match="give their heights"):
        explore_zeros(group="usp")
    with pytest.raises(TypeError, match="need a group"):
        explore_zeros([0.3], 1000, degree=1)
    with pytest.raises(ValueError, match="central zeros"):
        explore_zeros([0.3, 0], 1000, degree=1, group="usp")
