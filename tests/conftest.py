import os
from pathlib import Path

import pytest
import scipy.linalg  # noqa: F401 - the limit below reaches only a BLAS that is already loaded
from hypothesis import settings
from threadpoolctl import threadpool_limits

import core

# As in the dashboard: more BLAS threads only fight over the cores that the workers share.
threadpool_limits(1)

DATA = Path(__file__).resolve().parent / "data"
SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25)
settings.load_profile("seeded")


def unavailable(reason):
    """Skip on a developer's machine. CI installs it, and must not pass by skipping."""
    if os.environ.get("YURE_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session", autouse=True)
def temporary_store(tmp_path_factory):
    """No test may touch the store of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("YURE_STORE", str(tmp_path_factory.mktemp("store")))
        yield


@pytest.fixture(scope="session")
def shared():
    # Nothing can install these, so CI skips without them too.
    if not SHARED.is_dir():
        pytest.skip("the agencies' test files are not in ../shared/data")
    return SHARED


@pytest.fixture
def read(tmp_path):
    """Write files, given as name and content, and read them all."""

    def read_files(files, **options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return core.read_records([tmp_path / name for name in files], **options)

    return read_files


@pytest.fixture
def load(read):
    """The one record that some files give."""

    def load_record(files, **options):
        found = read(files if isinstance(files, dict) else {"record.txt": files}, **options)
        assert not found.problems
        (record,) = found.records
        return record

    return load_record


@pytest.fixture
def refusal(read):
    """The message with which one file is refused."""

    def message(content, name="record.txt", **options):
        found = read({name: content}, **options)
        assert not found.records
        (problem,) = found.problems
        assert name in str(problem)
        return problem.message

    return message


@pytest.fixture(scope="session")
def real_components():
    """The horizontals of the three corrected demo records, with their steps."""
    from core.demo.bundled import real_records

    records = [record for record in real_records().values() if record.corrected]
    return [(record.series(slot), record.dt_s) for record in records for slot in ("h1", "h2")]
