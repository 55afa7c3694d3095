import warnings

import pytest

from paretolens import read_table


@pytest.fixture
def save(tmp_path):
    """Write a file whose name says nothing about its kind."""

    def write(content, name="table"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(save):
    def quietly(content, **options):
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return read_table(save(content), **options)

    return quietly
