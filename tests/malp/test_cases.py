import pytest


@pytest.mark.cases("malp.jsonl")
def test_basic_case(case, check_case):
    check_case(case)


@pytest.mark.cases("malp-full.jsonl")
def test_full_language_case(case, check_case):
    check_case(case)
