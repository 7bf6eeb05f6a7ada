"""What readers say of a file that holds less, or more, than it declares."""

from __future__ import annotations

from ...errors import InputError
from ...language import tr


def no_samples() -> InputError:
    return InputError(tr("it is truncated: it holds no samples. Download it again."))


def cut_number() -> InputError:
    return InputError(tr("it is truncated in the middle of a number. Download it again."))


def too_few_channels(found: int, declared: int) -> InputError:
    text = tr("it is truncated: it holds {found} of its {declared} channels.")
    return InputError(text.format(found=found, declared=declared))


def too_few_samples(found: int, declared: int) -> InputError:
    text = tr("it is truncated: the header declares {declared} samples and the data hold {found}. Download it again.")
    return InputError(text.format(found=found, declared=declared))


def count_warning(found: int, declared: int) -> str:
    text = tr("the header declares {declared} samples and the data hold {found}; the data were used.")
    return text.format(found=found, declared=declared)
