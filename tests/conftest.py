import io
import os
import sys
from pathlib import Path

import pytest
from command_line import GRAMMAR, Run
from hypothesis import settings

# Before numpy is imported. Its threads would wait for the cores that other test workers have.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=250)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--kernels", choices=("compiled", "python"), help="Refuse to run unless the kernels are this.")


def pytest_configure(config):
    if wanted := config.getoption("kernels"):
        import lig.chart

        if lig.chart.__file__.endswith(".py") != (wanted == "python"):
            raise pytest.UsageError(f"--kernels={wanted}, but the chart is {lig.chart.__file__}")


@pytest.fixture(scope="session", autouse=True)
def own_cache_folder(tmp_path_factory):
    """Tests neither read nor fill the user's cache. The workers of one run share theirs."""
    run = tmp_path_factory.getbasetemp()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LTFG_CACHE", str((run.parent if "PYTEST_XDIST_WORKER" in os.environ else run) / "ltfg-cache"))
        yield


@pytest.fixture
def ltfg(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in a folder that holds `g.ltfg`."""
    from ltfg.apps.commands import main  # late, since the tests of lig and repair run without ltfg

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    Path("g.ltfg").write_text(GRAMMAR)

    def run(words, *more, stdin=b""):
        monkeypatch.setattr(sys, "argv", ["ltfg", *words.split(), *map(str, more)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as caught:
            main()
        return Run(caught.value.code, *capsys.readouterr())

    return run
