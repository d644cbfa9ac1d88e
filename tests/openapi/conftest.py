import pytest
from specification import Specification

from fixtures import log, riata, start  # noqa: F401


@pytest.fixture(scope="module")
def spec(riata):  # noqa: F811
    return Specification(riata.get("/v1/openapi.json").json())
