"""The hash join of three dictionaries, A(x, y), B(y, z) and C(x, z), as one would write it by hand."""

import sys


def rows(path: str) -> list[list[str]]:
    with open(path, encoding="utf-8") as file:
        return [line.split("\t") for line in file.read().splitlines()]


def main(first: str, second: str, third: str) -> None:
    onward: dict[str, list[str]] = {}
    for y, z in rows(second):
        onward.setdefault(y, []).append(z)
    direct = {(x, z) for x, z in rows(third)}
    triples = [f"{x}\t{y}\t{z}\n" for x, y in rows(first) for z in onward.get(y, ()) if (x, z) in direct]
    sys.stdout.write("".join(triples))


if __name__ == "__main__":
    main(*sys.argv[1:])
