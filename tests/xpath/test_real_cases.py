import pytest


@pytest.mark.cases("real-xpath.jsonl")
def test_a_question_about_real_data(case, check_own_case):
    check_own_case(case)
