"""Runs a command without its output, and prints its exit status, seconds and peak megabytes.

On Linux a child's peak memory starts at its parent's, so this small process stands between them.
"""

import os
import sys
import time


def main(command: list[str]) -> None:
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=silence)
    _, wait_status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - start
    megabytes = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    print(os.waitstatus_to_exitcode(wait_status), seconds, megabytes)


if __name__ == "__main__":
    main(sys.argv[1:])
