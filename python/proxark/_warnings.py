"""Python's own warnings, for what the JVM would only log."""

import inspect
import warnings


class ProxarkWarning(UserWarning):
    """A result may not be what you meant."""


class ConvergenceWarning(ProxarkWarning):
    """A fit or a solve has a status other than ``optimal``."""


class UnseenKeyWarning(ProxarkWarning):
    """Rows have keys that a model lacks. A filter that ignores it also saves their count."""


def warn(text: str, category: type[ProxarkWarning] = ProxarkWarning) -> None:
    """At the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("proxark.", "pyspark.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


def is_ignored(category: type[ProxarkWarning]) -> bool:
    """Whether the first filter that could apply ignores all of them."""
    for action, message, kind, module, line in warnings.filters:
        if issubclass(category, kind):
            return action == "ignore" and not (message or module or line)
    return False
