"""Exit statuses and defaults."""

EXPECTED = 0
UNEXPECTED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130  # 128 + SIGINT, as a shell reports it
BROKEN_PIPE = 141  # 128 + SIGPIPE

DEFAULT_TIMEOUT = 60.0  # seconds for one theorem
SUFFIX = ".lyap"
