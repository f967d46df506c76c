"""A test that needs another program may be skipped at home, but not in CI."""

import pytest

from tests.support.programs import require


@pytest.mark.parametrize(("ci", "ending"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)])
def test_a_missing_program_is_skipped_only_outside_ci(ci, ending, monkeypatch, tmp_path):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="glpsol") as caught:
        require("glpsol")
    assert caught.type is ending
