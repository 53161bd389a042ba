import numpy as np
from scipy.stats import chisquare, norm

from optical_ofdm.link.noise import gaussian_noise


def test_noise_is_gaussian_into_the_tails_and_its_halves_are_independent():
    noise = gaussian_noise(20_000_000, np.random.default_rng(0))
    edges = np.concatenate([[-np.inf], np.linspace(-4.5, 4.5, 37), [np.inf]])
    expected = np.diff(norm.cdf(edges)) * noise.size
    assert chisquare(np.histogram(noise, edges)[0], expected).pvalue > 0.001
    first, second = noise.reshape(2, -1)
    for power in (1, 2):
        assert abs(np.corrcoef(first**power, second**power)[0, 1]) < 4 / np.sqrt(len(first))
