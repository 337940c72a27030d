"""How sizes, money and times are written, so that messages and screens agree."""

from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

ROME = ZoneInfo("Europe/Rome")
MILLION = 1_000_000

# Not strftime, whose month names follow the machine's language.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def millions(nominal: int) -> str:
    """`2.5` for 2,500,000, with every digit that matters."""
    return f"{(Decimal(nominal) / MILLION).normalize():f}"


def size_words(nominal: int) -> str:
    """`2.5m`, `500k`, or the plain figure where neither is exact."""
    if nominal % 1000 or not nominal:
        return f"{nominal:,}"
    return f"{millions(nominal)}m" if abs(nominal) >= MILLION else f"{nominal // 1000}k"


def money_words(amount: Decimal, currency: str) -> str:
    sign = "−" if amount < 0 else ""
    return f"{sign}{'€' if currency == 'EUR' else currency + ' '}{abs(amount):,.2f}"


def day_words(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]}"


def date_words(day: date) -> str:
    return f"{day_words(day)} {day.year}"


def weekday_words(day: date) -> str:
    return f"{_DAYS[day.weekday()]} {day_words(day)}"


def clock_words(at: datetime) -> str:
    return at.astimezone(ROME).time().isoformat("seconds")


def moment_words(at: datetime, today: date) -> str:
    """`08:15`, with the day when it is not today."""
    local = at.astimezone(ROME)
    return f"{local:%H:%M}" + (
        "" if local.date() == today else f" on {weekday_words(local.date())}"
    )


def countdown_words(seconds: float) -> str:
    """`6:12:40` or `0:07`, rounded up so that zero means the time has come."""
    minutes, second = divmod(max(0, -int(-seconds // 1)), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
