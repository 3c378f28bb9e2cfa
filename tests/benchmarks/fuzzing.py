"""Many more seeds for each reader than the tests take, and the slowest input among them."""

from tests.test_fuzzing import READERS, fuzzed

COUNT = 10_000


def main():
    for reader in READERS:
        tally = fuzzed(reader, COUNT)
        seconds, seed = tally["slowest"]
        print(
            f"{reader:13} {tally['read']:5} read, {tally['refused']:5} refused; "
            f"the slowest took {seconds:.2f} s (seed {seed})",
            flush=True,
        )
