import pytest


@pytest.mark.cases("malp.jsonl")
def test_basic_case(case, check_case):
    check_case(case)


@pytest.mark.cases("malp-full.jsonl")
def test_full_language_case(case, check_case):
    check_case(case)


@pytest.mark.cases("faults.jsonl")
def test_a_fault_that_a_new_user_met(case, check_own_case):
    check_own_case(case)


@pytest.mark.cases("rules-at-work.jsonl")
def test_rules_at_work(case, check_own_case):
    check_own_case(case)
