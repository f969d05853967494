import pytest


@pytest.mark.cases("together.jsonl")
def test_a_lattice_or_a_proof(case, check_own_case):
    check_own_case(case)
