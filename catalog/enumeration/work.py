"""What threads and clusters agree on: independent jobs, and the function that does one."""

import threading
from collections.abc import Callable
from typing import TypeAlias, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

Work: TypeAlias = Callable[[Job, threading.Event | None], Result]
"""Does one job, and gives up early once the event is set."""
