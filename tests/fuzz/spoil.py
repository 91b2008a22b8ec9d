"""Ways to spoil a value, a table and the keys of a file."""

import copy
import re

_NUMBERS = "0 1 -1 7 12 13 24 31 60 99 0.5 1.2.3 2024 00000 45368.5 5000 99999999999 1e9 1e-300 1e308 1e999"
_TIMES = "00:00 08:00 10:30 24:00 9-5 1-9pm 99-9pm 22:00-08:00 noon pm +01:00 T Z h min"
_DAYS = "2024-03-17 2027-02-01 0001-01-01 1902-01-01 2399-12-31 9999-12-31 03/04/2027 Mar Friday Mon-Fri"
_WORDS = "inf nan NA off Total to <5 £4 € E A é ٣ ² − <b> __proto__"
PIECES = (
    *f"{_NUMBERS} {_TIMES} {_DAYS} {_WORDS}".split(),
    *"-+/.,;:%\"'|=#*([ \t\n\0",
    *(" to ", "9" * 30, "9" * 5000, "x" * 300),
)
_REPEATED = (*"01 a-.,:;/(+<\n", "1 ", "1.", "1-", "a ", ", ", "Mon ", "Mon,", "2027-02-01;", "08:00-09:00+")
_LONG = 120_000
"""Characters: enough for a pattern that is quadratic to pass the cap on time."""


def noise(chance, pieces=PIECES):
    return "".join(chance.choices(pieces, k=chance.choice([1, 1, 1, 2, 3, 6])))


def value(text, chance, others=PIECES):
    """Emptied, replaced, slightly changed, or with a long run inside it."""
    cut, repeated = chance.randint(0, len(text)), chance.choice(_REPEATED)
    run = repeated * (_LONG // len(repeated))
    return chance.choice(
        [
            *("", noise(chance), noise(chance), chance.choice(others)),
            text[:cut] + chance.choice(PIECES) + text[cut + 1 :],
            text[:cut] + run + (text[cut:] or "x"),
        ]
    )


def table(text, chance):
    """With a few of its cells, parts of cells, rows or columns spoilt."""
    rows = [line.split(",") for line in text.splitlines()]
    cells = [cell for row in rows for cell in row]
    for _ in range(chance.choice([1, 1, 2, 3])):
        at, how = chance.choice([0, *3 * [chance.randrange(len(rows))]]), chance.randrange(10)
        row, column = rows[at], chance.randrange(len(rows[at]))
        if how == 0:
            rows[at : at + 1] = [row.copy() for _ in range(chance.choice([len(rows) == 1, 2, 30]))]
        elif how == 1:
            rows = rows[: at + 2]
        elif how == 2:
            same = chance.choice(PIECES)
            for other in rows[1:]:
                other[column : column + 1] = [same]
        elif how < 6:
            parts = re.split(r"([|=; ])", row[column])
            part = chance.randrange(len(parts))
            parts[part] = value(parts[part], chance, cells)
            row[column] = "".join(parts)
        else:
            row[column] = value(row[column], chance, cells)
    return "\n".join(map(",".join, rows))


_EXTREMES = [
    *(0, 1, 2, -1, 0.5, 50, 5000, 1e-300, 1e15, 1e308, 10**400, None, True, [], {}, [[]]),
    *("nan", "inf", "", "0 min", "1e-9 s", "0.01 s", "366 d", "0%", "99%", "100%"),
    *("00:00-24:00", "23:55-00:05", "24:00", "1902-01-01", "2299-12-31", "9999-12-31"),
]
_TASK_TIMES = [
    *("0 min", "1e-300 min", "0.01 s", "30 d", "366 d", {"fixed": "0 s"}, {"sample": ["0 s", "9 d"]}),
    *({"mean": m, "sd": s, "shape": shape} for shape in ("gamma", "normal", "lognormal")
      for m, s in (("1 min", "20 min"), ("1 h", "1e-200 s"), ("1e-200 s", "1e-200 s"))),
]  # fmt: skip


def _places(node):
    for key in node if isinstance(node, dict) else range(min(len(node), 3)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def _form(item):
    """What two numbers, durations, shares, clock times or dates have in common."""
    return (
        re.sub(r"\d[\d.e]*(-9)?| \w+$", "#", item) if isinstance(item, str) else isinstance(item, int | float)
    )


def keys(data, chance):
    """With a few of its keys removed, or given an extreme value or another key's."""
    data = _unshared(data)
    for _ in range(chance.choice([1, 1, 1, 2, 3])):
        places = list(_places(data))
        numbers = [(node, key) for node, key in places if re.match(r"\d", str(node[key]))]
        node, key = chance.choice(chance.choice([places, numbers or places]))
        others = [other[at] for other, at in places if at == key or chance.random() < 0.02]
        if chance.random() < 0.15:
            del node[key]
        elif key in ("time", "leaves_after"):
            node[key] = copy.deepcopy(chance.choice(_TASK_TIMES))
        elif isinstance(node[key], str) and chance.random() < 0.2:
            node[key] = value(node[key], chance)
        else:
            alike = [it for it in _EXTREMES if _form(it) == _form(node[key])] or others
            node[key] = copy.deepcopy(chance.choice(chance.choice([_EXTREMES, alike, alike, alike, others])))
    return data


def _unshared(data):
    if isinstance(data, dict):
        return {key: _unshared(item) for key, item in data.items()}
    return [_unshared(item) for item in data] if isinstance(data, list | tuple) else data
