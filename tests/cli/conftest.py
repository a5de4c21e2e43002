import pytest

from nsgui.cli import run


@pytest.fixture
def command(capsys):
    """``command(*words)`` runs a subcommand, and returns its exit status, standard output and standard error."""

    def call(*words):
        status = run([str(word) for word in words])
        return (status, *capsys.readouterr())

    return call
