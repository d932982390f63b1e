import pytest


@pytest.fixture
def without_figures(monkeypatch):
    """For tests that read only the words of many verdicts. Drawing would be a third of the work."""
    monkeypatch.setattr("pplab_checker.checking._png", lambda _: None)
