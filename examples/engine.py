#!/usr/bin/env python3
"""An engine for `lmno diff --engine 'cmd:python3 examples/engine.py'`.

It runs programs of atoms without links, such as `a, a, b. a, b :- c.`, and declines the rest.
"""
import json
import re
import sys
from collections import Counter


def atoms(text):
    names = [name.strip() for name in text.split(",") if name.strip() not in ("", "()")]
    if not all(re.fullmatch(r"[a-z]\w*", name) for name in names):
        raise NotImplementedError("only atoms without links")
    return Counter(names)


def explore(program, max_states):
    start, rules = Counter(), []
    for statement in program.split("."):
        head, arrow, body = statement.partition(":-")
        if arrow:
            rules.append((atoms(head), atoms(body)))
        else:
            start += atoms(statement)
    states, transitions, complete = [start], [], True
    for source, state in enumerate(states):  # The list grows as we go.
        for head, body in rules:
            if head - state:
                continue
            target = state - head + body
            if target not in states and len(states) < max_states:
                states.append(target)
            if target in states:
                transitions.append([source, states.index(target)])
            else:
                complete = False
    texts = [", ".join(state.elements()) for state in states]
    return {"states": texts, "transitions": transitions, "complete": complete}


for line in sys.stdin:
    request = json.loads(line)
    try:
        reply = explore(request["program"], request["max_states"])
    except NotImplementedError as why:
        reply = {"unsupported": str(why)}
    print(json.dumps({"id": request["id"], **reply}), flush=True)
