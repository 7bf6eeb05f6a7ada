"""The parameters with which an OpenQuake job is read."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from ...core.errors import Progress
from ...core.hazard.openquake.job import Job, read_job
from ...core.language import tr
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run


def job_parameters() -> Iterator[Parameter]:
    skip_help = tr("The result is then not the model's hazard, and every output says what is missing.")
    yield optional(parameters.switch("SKIP_UNSUPPORTED", tr("Go on without what is unsupported"), skip_help))
    member_help = tr("Which .ini file of an archive to run. By default its only one, or job.ini.")
    yield parameters.text("JOB_FILE", tr("Job within the archive"), member_help)


def short_title(job: Job) -> str:
    """For the name of a layer."""
    return textwrap.shorten(job.title, 40, placeholder="…").lstrip("…") or job.title[:40]


def read_job_input(run: Run, progress: Progress) -> Job:
    job = read_job(
        run.path("INPUT"), run.text("JOB_FILE"), run.switch("SKIP_UNSUPPORTED"), run.warn, run.inform, progress
    )
    run.input_files |= job.files.on_disk
    return job
