"""Amounts of money as people write them: `45.5`, `£45.50`, `$1,045.50`, `45,50 €`, `CHF 1'045.50`."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted

# The currencies that a sign may stand for. Any other sign of Unicode's is a currency of its own.
_SIGNS = {
    "£": "GBP",
    "€": "EUR",
    "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP",
    "US$": "USD",
    "C$": "CAD",
    "CA$": "CAD",
    "A$": "AUD",
    "AU$": "AUD",
    "NZ$": "NZD",
    "S$": "SGD",
    "HK$": "HKD",
    "NT$": "TWD",
    "R$": "BRL",
    "¥": "JPY CNY",
    "円": "JPY",
    "元": "CNY TWD",
    "₹": "INR",
    "Rs": "INR PKR LKR NPR",
    "₪": "ILS",
    "₩": "KRW",
    "₺": "TRY",
    "₽": "RUB",
    "₴": "UAH",
    "₦": "NGN",
    "₱": "PHP",
    "฿": "THB",
    "₫": "VND",
    "kr": "SEK NOK DKK ISK",
    "Fr": "CHF",
    "zł": "PLN",
    "Kč": "CZK",
    "Ft": "HUF",
    "lei": "RON",
    "R": "ZAR",
    "RM": "MYR",
    "Rp": "IDR",
}
_THREE_DECIMALS = {"BHD", "JOD", "KWD", "OMR", "TND"}
_CODES = {
    *" ".join(_SIGNS.values()).split(),
    *_THREE_DECIMALS,
    *("AED", "BDT", "EGP", "ETB", "GHS", "IRR", "KES", "MAD", "PEN", "QAR", "RSD", "SAR", "TZS", "UGX"),
}
_DECIMAL_POINT = {"GBP", "USD", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD", "JPY", "CNY", "INR", "ILS", "KRW"}

_AMOUNT = re.compile(r"([^-+\d]*?) ?([-+]?[.,]?\d(?:[\d.,' ]*\d)?\.?)(?:[.,]-)? ?([^-+\d]*)")
_POINT = re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,' ]\d{2,3})*[,' ]\d{3})(\.\d*)?")
_COMMA = re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.' ]\d{3})+)(,\d+)?")
_REMEDY = "Write it as 45.50, £45.50 or 45,50 €."


@dataclass(frozen=True)
class Currency:
    """A sign or code as its user wrote it, and the side of the number that it stood on."""

    sign: str
    after: bool = False

    @property
    def codes(self) -> frozenset[str]:
        """The currencies that it may mean: `$` agrees with `CAD`, but `US$` does not."""
        return frozenset(_SIGNS.get(self.sign, self.sign).split())

    def beside(self, number: str) -> str:
        if self.after:
            return f"{number} {self.sign}"
        minus, digits = ("-", number[1:]) if number.startswith("-") else ("", number)
        return f"{minus}{self.sign}{' ' * self.sign[-1].isalpha()}{digits}"


class Amount(float):
    """A number that remembers the currency that it was written in. Arithmetic gives plain floats."""

    currency: Currency | None

    def __new__(cls, value: float, currency: Currency | None = None) -> Self:
        amount = super().__new__(cls, value)
        amount.currency = currency
        return amount


def currency_of(amount: object) -> Currency | None:
    return amount.currency if isinstance(amount, Amount) else None


def parse_money(value: object) -> float:
    """An amount of zero or more. Where a currency is written, it is an `Amount` that carries it."""
    amount = value if isinstance(value, Amount) else _read(value)
    if not 0 <= amount <= limits.MONEY:
        bound = "at least 0" if amount < 0 else f"at most {limits.MONEY:,.0f}"
        raise InputError(f"{quoted(value)} is out of range", f"Use {bound}.")
    return amount


def money_data(amount: float) -> float | str:
    """What a file holds for an amount, which `parse_money` reads back exactly."""
    if (currency := currency_of(amount)) is None:
        return float(amount)
    whole, _, part = f"{Decimal(repr(float(amount))):f}".partition(".")
    part = part.rstrip("0")
    # Never three decimals, which could be taken for thousands.
    return currency.beside(f"{whole}.{part.ljust(2 if len(part) < 3 else 4, '0')}" if part else whole)


def money_text(amount: float) -> str:
    """`money_data` as text, with every digit."""
    return str(money_data(amount)).removesuffix(".0")


def one_currency(amounts: Iterable[tuple[KeyPath, object]]) -> Currency | None:
    """The currency of amounts, each given with its place. Bare numbers share it; a second one is refused."""
    found: Currency | None = None
    for path, amount in amounts:
        currency = amount if isinstance(amount, Currency) else currency_of(amount)
        if found and currency and not found.codes & currency.codes:
            raise InputError(
                f"the currencies are mixed: {found.sign} and {currency.sign}",
                "Convert every amount to one currency.",
                path=path,
            )
        if currency and (found is None or currency.codes < found.codes):
            found = currency
    return found


def _read(value: object) -> float:
    text = " ".join(unicodedata.normalize("NFKC", str(value)[:80]).replace("’", "'").split())
    match = _AMOUNT.fullmatch(text)
    if match is None or not (match[1] or match[3]):
        try:
            if math.isfinite(number := float(text)):
                return number
        except ValueError:
            pass
    if match is None or (match[1] and match[3]):
        raise InputError(f"{quoted(value)} is not an amount of money", _REMEDY)
    sign = match[1] or match[3]
    currency = Currency(_known_sign(sign, value), after=bool(match[3])) if sign else None
    number = _number(match[2], currency, value)
    return Amount(number, currency) if currency else number


def _known_sign(sign: str, value: object) -> str:
    spellings = {known.casefold(): known for known in (*_SIGNS, *_CODES)}
    spellings |= {"euro": "€", "euros": "€"}
    if known := spellings.get(sign.casefold().removesuffix(".")):
        return known
    if len(sign) == 1 and unicodedata.category(sign) == "Sc" and sign != "¢":
        return sign
    raise InputError(f"{quoted(value)} is not an amount of money", f"{_REMEDY} Leave out any other words.")


def _number(digits: str, currency: Currency | None, value: object) -> float:
    point = float(re.sub("[,' ]", "", digits)) if _POINT.fullmatch(digits) else None
    comma = float(re.sub("[.' ]", "", digits).replace(",", ".")) if _COMMA.fullmatch(digits) else None
    if point is None or comma is None or point == comma:
        if (only := comma if point is None else point) is None:
            raise InputError(f"{quoted(value)} is not an amount of money", _REMEDY)
        return only
    # One mark before three digits. Custom settles £1,045, €1,045 and 1.045 €, but not 1,045 €.
    if currency and currency.codes & _DECIMAL_POINT and not (currency.sign == "$" and "." in digits):
        return point
    if currency and not currency.codes & _THREE_DECIMALS and currency.after == ("." in digits):
        return max(point, comma)
    small, large = sorted((point, comma))
    raise InputError(
        f"{quoted(value)} could be {large:.0f} or {small:g}", f"Write {large:.0f}, or {small:.4f}."
    )
