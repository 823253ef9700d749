import pytest

from seahha.study.disk_cache import FOLDER_VARIABLE


@pytest.fixture(scope="session", autouse=True)
def fresh_disk_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(tmp_path_factory.mktemp("cache")))
        yield
