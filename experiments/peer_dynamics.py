"""Asks BoNesis for the minimal controls of some logical rules, or mpbn for their trap spaces.

Usage: peer_dynamics.py RULES [WANT SIZE START]. It prints the answers as JSON, with the seconds
that they took once the packages and the rules were loaded. START may be empty.
"""

import json
import sys
import time
from typing import Any

import mpbn  # type: ignore[import-untyped, import-not-found, unused-ignore]
from bonesis import reprogramming  # type: ignore[import-untyped, import-not-found, unused-ignore]


def values(text: str) -> dict[str, int]:
    return {word[:-2]: int(word[-1]) for word in text.split()}


def controls(network: Any, want: str, size: str, start: str) -> list[list[str]]:  # noqa: ANN401
    wanted = values(want)
    if start:
        # It prunes the network to the ancestors of the wanted genes, but not the start.
        kept = reprogramming.prune_domain_for_marker(network, wanted)
        state = {gene: value for gene, value in values(start).items() if gene in kept}
        found = reprogramming.source_marker_reprogramming(
            network, state, wanted, int(size), exclude=list(wanted)
        )
    else:
        found = reprogramming.marker_reprogramming(network, wanted, int(size), exclude=list(wanted))
    return [[f"{gene}={value}" for gene, value in held.items()] for held in found]


def trap_spaces(network: Any) -> list[list[str]]:  # noqa: ANN401
    return [[f"{gene}={value}" for gene, value in space.items()] for space in network.attractors()]


if __name__ == "__main__":
    rules, question = mpbn.MPBooleanNetwork(sys.argv[1]), sys.argv[2:]
    began = time.perf_counter()
    answers = controls(rules, *question) if question else trap_spaces(rules)
    print(json.dumps({"seconds": time.perf_counter() - began, "answers": answers}))
