"""The exit codes of the command, other than 0 for success."""

RUN_FAILED = 1
BAD_INPUT = 2
LIMIT_FAILED = 3
INTERRUPTED = 130
