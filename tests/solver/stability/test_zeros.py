"""The search for the rightmost zero, on functions whose zeros are known."""

import math

import numpy as np
import pytest
from scipy.special import factorial, lambertw

from riserflow.solver.kernel.disturbance import AIR, LIQUID, PRESSURE
from riserflow.solver.stability.memory import InquiryMemory
from riserflow.solver.stability.series import BLOCK_PHASE, SIZE, TERMS
from riserflow.solver.stability.zeros import Result


def holding(prompt, delayed, reach):
    """A memory whose function is prompt(s) + delayed(s) e^(−s), of two polynomials given from their constants up."""
    memory, count = InquiryMemory(), math.ceil(reach / BLOCK_PHASE)

    def put(block, row, column, coefficients):
        entries = memory.blocks["entries"][block]
        entries["terms"][row * SIZE + column] = len(coefficients)
        entries["of"][row * SIZE + column, : len(coefficients)] = coefficients * reach ** np.arange(len(coefficients))

    for block in range(count):
        put(block, LIQUID, LIQUID, [1.0])
        put(block, AIR, AIR, (-1.0 / count) ** np.arange(TERMS) / factorial(np.arange(TERMS)))
    put(count, PRESSURE, LIQUID, prompt)
    put(count, PRESSURE, AIR, delayed)
    memory.pipe["count"], memory.pipe["below_injector"], memory.pipe["reach"] = count + 1, count + 1, reach
    memory.pump["inflow"]["by"], memory.pump["air"]["is_imposed"], memory.hunt["spacing"] = (1, 1, 0, 0), True, 1.0
    return memory


@pytest.mark.parametrize("gain", [0.2, 1.0, 1.55, 1.6, 8.0, -0.5])
def test_the_delay_equation_has_lamberts_root(look, gain):
    """s + gain e^(−s) = 0. Its roots are the branches of Lambert's W at −gain."""
    memory, roots = holding([0.0, 1.0], [gain], 75.0), lambertw(-gain, np.arange(-5, 6))
    _, growing, result = look(memory)
    assert result == Result.ZERO
    assert memory.hunt["best"] == pytest.approx(complex(roots[5].real, abs(roots[5].imag)), rel=1e-6)
    assert growing == pytest.approx(np.count_nonzero(roots.real > 0.0), abs=1e-6)


def test_one_fast_mode_is_found_among_many_that_decay_almost_alike(look):
    """(1 − e^(−s) / 2) (s − z) (s − z*)."""
    rng = np.random.default_rng(0)
    for _ in range(50):
        hidden = complex(np.log(0.5) + rng.uniform(0.01, 3.0), rng.uniform(1.0, 200.0))
        quadratic = np.array([abs(hidden) ** 2, -2.0 * hidden.real, 1.0])
        memory = holding(quadratic, -0.5 * quadratic, 220.0)
        assert look(memory)[2] == Result.ZERO
        assert memory.hunt["best"] == pytest.approx(hidden, rel=1e-6)
