"""How often the repair that was meant is offered, and how long the search takes.

`python -m benchmarks.repairs [-v] [FILE...]`, with the names of files in tests/repairs.
"""

import sys
import time
from statistics import median

import exactframes as ef
from exactframes.result.record import Repair
from tests.repairs.errata import errata, is_as_written, is_meant


def offered(text: str) -> tuple[tuple[Repair, ...], float]:
    """The repairs, and the processor's time that they add."""
    start = time.process_time()
    try:
        (result,) = ef.prove_text(text)
        start = time.process_time()
        return result.repairs, time.process_time() - start
    except ef.InputError as error:
        return error.repairs, time.process_time() - start


def main(names: list[str], is_verbose: bool) -> None:
    for name in names or ("errata.toml", "own_errata.toml"):
        times, among, first, spelled = [], 0, 0, 0
        for label, wrong, right in errata(name):
            repairs, seconds = offered(wrong)
            hits = [is_meant(x.statement, right) for x in repairs]
            is_spelled = any(is_as_written(x.statement, right) for x in repairs)
            times.append(seconds)
            among, first, spelled = among + any(hits), first + any(hits[:1]), spelled + is_spelled
            if is_verbose or not is_spelled:
                print(f"{label}: {'found' if any(hits) else 'MISSED'} in {seconds:.2f} s")
                for x in repairs:
                    print(f"  {x.cost:.2f} {x.message}  |  {x.shown}")
        print(
            f"{name}: of {len(times)}, {among} offered, {first} first, {spelled} as spelled; "
            f"median {median(times):.2f} s, most {max(times):.2f} s"
        )


if __name__ == "__main__":
    main([x for x in sys.argv[1:] if x != "-v"], "-v" in sys.argv)
