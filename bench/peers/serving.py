"""The peers' side of bench/harness/peers.ts: requests on standard input, and answers on descriptor 3."""
import json
import os
import sys

requests = (json.loads(line) for line in sys.stdin)


def answer(value):
    os.write(3, (json.dumps(value) + "\n").encode())
