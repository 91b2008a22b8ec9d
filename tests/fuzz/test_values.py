"""Periods, money and the text of a YAML file."""

from datetime import date

import pytest

from tests.fuzz import spoil
from tests.fuzz.harness import fuzz
from wardplan import Reading
from wardplan.files.yaml_source import Source
from wardplan.model.money import currency_of, money_data, parse_money

END = date(2026, 10, 31)
DAYS = ["2028-02-29", "0000", "0001", "9999-12-31", "29 Feb", "Dec", "2027", "12-31", "٢٠٢٧", "..", "year"]
MONEY = ["£", "$", "€", "kr", "CHF", "1", "045", "50", ",", ".", "'", " ", "-", "e9", "nan", "９"]
YAML = [
    *"[]{},:-?#|>'\"\\%@`\t\r\x00\x85\ufeff",
    *["a: ", "b: ", "\n", "\n  ", "- ", "&a ", "*a ", "<<: ", "!!set ", "---\n", "...\n", "x", "%YAML 1.1\n"],
    *["%YAML 9.9\n", '"\\UFFFFFFFF"', "|9\n", "!<", "%TAG ! x\n"],
]


@pytest.mark.parametrize("clean", ["2027-02-01 to 2027-04-25", "Dec to Feb", "next 26 weeks"])
def test_periods(clean):
    def spoilt(text, chance):
        words = text.split()
        for at in chance.sample(range(3), chance.randint(1, 2)):
            words[at] = chance.choice([spoil.value(words[at], chance), chance.choice(DAYS)])
        return chance.choice([" ", " ", ""]).join(words)

    def read(text):
        ahead = Reading.from_data({"for": text}).ahead
        first, last = ahead.dates(END) if ahead else (END, END)
        assert first <= last <= date(2028, 10, 31)

    fuzz(read, clean, spoilt, 400, placed=lambda error: error.path == ("for",))


def test_money():
    def spoilt(text, chance):
        return chance.choice([spoil.value(text, chance), spoil.noise(chance, MONEY)])

    def read(text):
        amount = parse_money(text)
        again = parse_money(money_data(amount))
        assert 0 <= amount <= 1e12 and (again, currency_of(again)) == (amount, currency_of(amount))

    fuzz(read, "£1,045.50", spoilt, 800, placed=lambda _: True)  # its caller knows the place


def test_yaml():
    def spoilt(text, chance):
        return chance.choice([text, ""]) + "".join(chance.choices(YAML, k=chance.randint(0, 14)))

    def read(text):
        assert isinstance(Source(text, "f").data, dict)

    fuzz(read, "k: 1\n", spoilt, 800, placed=lambda error: error.file == "f" and error.line >= 1)
