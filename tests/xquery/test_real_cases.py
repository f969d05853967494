import pytest


@pytest.mark.cases("real-other-queries.jsonl")
def test_a_query_on_a_real_document(case, check_own_case):
    check_own_case(case)
