import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wardplan
from tests.departments import SMALL
from wardplan import Department, InputError
from wardplan.model.money import Amount, Currency, currency_of, money_data, parse_money

PAID = """
arrivals: {per_day: 48}
staff:
  nurse: {cost_per_hour: %s, on_duty: 2}
patients: {all: {pathway: [{task: visit, by: nurse, time: 10 min}]}}
"""


@pytest.mark.parametrize(
    ("text", "value", "sign"),
    [
        ("£45.50", 45.5, "£"),
        ("$1,045.50", 1045.5, "$"),
        ("45,50 €", 45.5, "€"),
        ("1.045,50\u00a0€", 1045.5, "€"),
        ("1\u202f045,5€", 1045.5, "€"),
        ("CHF 1’045.50", 1045.5, "CHF"),
        ("₹1,20,000", 120_000, "₹"),
        ("450,- kr.", 450, "kr"),
        ("R$ 45,50", 45.5, "R$"),
        ("45 gbp", 45, "GBP"),
        ("￥4,500", 4500, "¥"),
        ("£20,000", 20_000, "£"),
        ("€20,000", 20_000, "€"),
        ("20.000 €", 20_000, "€"),
        ("£45.125", 45.125, "£"),
        ("45,50", 45.5, None),
        ("1.045", 1.045, None),
        ("1e3", 1000, None),
    ],
)
def test_money_is_read_as_it_is_written(text, value, sign):
    amount = parse_money(text)
    assert (amount, getattr(currency_of(amount), "sign", None)) == (value, sign)


@pytest.mark.parametrize("text", ["45,125 €", "€45.125", "20,000", "KWD 4,500", "$20.000"])
def test_a_mark_that_may_be_decimal_or_thousands_is_refused(text):
    with pytest.raises(InputError, match="could be"):
        parse_money(text)


@pytest.mark.parametrize(
    "text", ["£", "£45 €", "45 min", "£20k", "-£4", "£-4", "£4,5,6", "nan", "inf", "£40-50", "50¢", True, [1]]
)
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(InputError):
        parse_money(text)


@given(
    st.floats(0, 1e12).map(lambda value: round(value, 9)),
    st.sampled_from(["£", "$", "€", "kr"]),
    st.booleans(),
)
def test_an_amount_is_written_back_exactly(value, sign, after):
    currency = Currency(sign, after)
    back = parse_money(money_data(pickle.loads(pickle.dumps(Amount(value, currency)))))
    assert (back, back.currency) == (value, currency)


@pytest.mark.parametrize(
    ("written", "kept", "shown"),
    [("£45.5", "£45.50", "£2,184"), ("$1,045.50", "$1045.50", "$50,184"), ("45,50 €", "45.50 €", "2,184 €")],
)
def test_the_currency_is_kept_and_shown(cli, write, written, kept, shown):
    path = write(PAID % written)
    assert wardplan.load(path).revised({"name": "x"}).to_data()["staff"]["nurse"]["cost_per_hour"] == kept
    ran = cli("simulate", path, "--weeks", 2, "--json", "--report", "out.html")
    assert ran.json["currency"] == kept.strip("0123456789. ")
    assert shown in (path.parent / "out.html").read_text(encoding="utf-8")


def test_columns_of_money_name_the_currency(cli, write):
    scenarios = write({"scenarios": {"more": {"staff": {"nurse": "+1"}}}}, "what-if.yaml")
    path = write(PAID % "£45.50")
    assert "£2,184" in cli("compare", path, scenarios, "--weeks", 2, "--report", "out.html").out
    assert "Wages a day (£)" in (path.parent / "out.html").read_text(encoding="utf-8")


def test_mixed_currencies_are_refused_at_the_second():
    def department(wage, waiting):
        paid = {"staff": {"nurse": {"cost_per_hour": wage}}, "goals": [{"budget_per_day": waiting}]}
        return Department.from_data(SMALL | paid)

    assert department("$40", "CAD 900").currency.sign == "CAD"
    assert department(40, "£900").currency.sign == "£"
    assert department(40, 900).currency is None
    with pytest.raises(InputError, match="mixed: £ and €") as caught:
        department("£40", "900 €")
    assert caught.value.path == ("goals", 0, "budget_per_day")


def test_departments_in_different_currencies_are_not_compared(cli, write):
    scenarios = write(json.dumps({"scenarios": {"more": {"arrivals": "+10%"}}}), "what-if.yaml")
    ran = cli("compare", write(PAID % "£40", "a.yaml"), write(PAID % "$40", "b.yaml"), scenarios)
    assert ran.status == 2
    assert "currencies are mixed" in ran.err
