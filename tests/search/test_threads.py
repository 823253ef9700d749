from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info

from seahha.search.threads import one_blas_thread


def blas_threads():
    return [library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"]


def while_limited():
    with one_blas_thread():
        return blas_threads()


def test_the_limit_holds_on_any_thread_and_is_lifted_afterwards():
    before = blas_threads()
    assert while_limited() == [1] * len(before)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(while_limited).result() == [1] * len(before)
    assert while_limited() == [1] * len(before)
    assert blas_threads() == before
