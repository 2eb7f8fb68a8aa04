import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pafdash.policy.line_table import line_table


@given(st.sets(st.integers(0, 60), min_size=1, max_size=8), st.integers(0, 999), st.integers(0, 70), st.integers(0, 70))
def test_it_gives_the_bits_of_numpys_interpolation(corners, seed, start, width):
    random = np.random.default_rng(seed)
    corners = np.array(sorted(corners), dtype=float)
    levels = np.union1d(corners, np.nextafter(corners, np.inf))
    curves = random.choice([0, 0.29, 0.346], (2, len(levels)))
    values = np.append(random.uniform(start, start + width, 50), levels[(levels >= start) & (levels <= start + width)])
    second = random.random(len(values)) < 0.5
    one, other = (np.interp(values, levels, curve) for curve in curves)
    assert (line_table(levels, curves[:1]).at(values) == one).all()
    assert (line_table(levels, curves).at(values, second) == np.where(second, other, one)).all()
