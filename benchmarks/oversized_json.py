"""Measures what it costs a FastAPI route to refuse oversized JSON. Needs Linux or macOS.

    python benchmarks/oversized_json.py

Each body is posted in a process of its own, after one valid request. The time is CPU time, and
includes parsing the JSON. The memory is the growth of the process's peak.
"""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

SECONDS, BYTES = 1.0, 100 * 10**6
CASES = ("empty entries", "keys like paths", "deep nesting", "odd version", "unknown keys")


def body(case: str, data: dict[str, Any]) -> str:
    match case:
        case "empty entries":
            data = data | {"rueckmeldung": [{}] * 200_000}
        case "keys like paths":
            keys = {"rueckmeldung" + "." * count: 1 for count in range(1, 1001)}
            data = data | {"rueckmeldung": data["rueckmeldung"][:1] * 2000} | keys
        case "deep nesting":
            # Python's parser gives up by itself a little deeper than this.
            return f'{json.dumps(data)[:-1]}, "other": {"[" * 900}{"]" * 900}}}'
        case "odd version":
            data = data | {"version": [[1]]}
        case "unknown keys":
            data = data | {f"key{number}": 1 for number in range(200_000)}
    return json.dumps(data)


def peak() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def measure(case: str) -> bool:
    """Prints one row, and says whether the body was refused within the targets."""
    from fastapi import FastAPI
    from fastapi.testclient import TestClient

    import edi_energy
    from edi_energy.remadv.v2_9e import Remadv

    app = FastAPI()

    @app.post("/")
    def take(message: Remadv) -> None:
        pass

    client, headers = TestClient(app), {"content-type": "application/json"}
    data = edi_energy.read(Path(__file__).parents[1] / "examples/avis.edi").messages[0].to_dict()
    client.post("/", json=data).raise_for_status()
    before = peak()
    text = body(case, data)
    start = time.process_time()
    answer = client.post("/", content=text, headers=headers)
    seconds, grown = time.process_time() - start, peak() - before
    print(
        f"{case:16} {len(text) / 1000:6.0f} kB in, status {answer.status_code},"
        f" {len(answer.content) / 1000:4.0f} kB out, {seconds:.2f} s, {grown / 10**6:3.0f} MB"
    )
    return answer.status_code == 422 and seconds < SECONDS and grown < BYTES


def main() -> int:
    if sys.argv[1:]:
        return not measure(sys.argv[1])
    return max(subprocess.call([sys.executable, "-W", "ignore", __file__, case]) for case in CASES)


if __name__ == "__main__":
    sys.exit(main())
