"""The examples in the public functions' docstrings run, and print what they show."""

import doctest

import pytest

import solvers
from solvers.analysis import analyse, review
from solvers.formats.importing import read_problem

PUBLIC = [solvers.solve, solvers.evaluate, solvers.load_problem, analyse, review, read_problem]


@pytest.mark.parametrize("function", PUBLIC)
def test_the_example_is_true(function):
    (example,) = doctest.DocTestFinder().find(function)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted
    assert not outcome.failed
