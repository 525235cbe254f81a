import pytest

from ape.errors import ApeError
from ape.workflow import launch

JOB = """RuleException:
CalledProcessError in file "Snakefile", line 4:
Command 'set -euo pipefail; job' {}.
Error in rule tune:
WorkflowError:
At least one job did not complete successfully.
"""
IMPORT = 'Traceback (most recent call last):\n  File "x"\nOSError: libomp is missing\n'


@pytest.mark.parametrize(
    ("logged", "code", "cause"),
    [
        (JOB.format("died with <Signals.SIGKILL: 9>"), 1, "lack of memory"),
        (JOB.format("returned non-zero exit status 137"), 1, "lack of memory"),
        ("Job 3: Tuning\n", -9, "lack of memory"),
        (JOB.format("died with <Signals.SIGSEGV: 11>"), 1, "A job ended with SIGSEGV."),
        (IMPORT + JOB.format("returned non-zero exit status 1"), 1, "OSError: libomp is missing."),
        ("", 2, "exit code 2"),
    ],
)
def test_memory_is_blamed_only_for_a_kill(tmp_path, logged, code, cause):
    (tmp_path / "log").write_text(logged)
    message = launch.failure(tmp_path / "log", code)
    assert cause in message
    assert ("lack of memory" in message) == (cause == "lack of memory")


def test_an_error_in_the_workflow_itself_is_shown(tmp_path, monkeypatch):
    (tmp_path / "Snakefile").write_text("workflow.no_such_interface\n")
    monkeypatch.setattr(launch, "SNAKEFILE", tmp_path / "Snakefile")
    with pytest.raises(ApeError, match=r"AttributeError.*no_such_interface"):
        launch.launch({}, tmp_path / "work", 1)


def test_a_jobs_error_is_found_in_the_middle_of_a_line(tmp_path, monkeypatch):
    glued = "Finished jobid: 6 (Rule: read)ape: error: a.mt has 3 lines."
    (tmp_path / "Snakefile").write_text(f"import sys\nsys.exit({glued!r})\n")
    monkeypatch.setattr(launch, "SNAKEFILE", tmp_path / "Snakefile")
    with pytest.raises(ApeError, match=r"^a\.mt has 3 lines\.$"):
        launch.launch({}, tmp_path / "work", 1)
