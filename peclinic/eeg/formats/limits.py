"""The largest recording that is opened: each limit is well above a week of 256-channel EEG."""

from peclinic.errors import InputError

CHANNELS = 1024
DAYS = 62
SAMPLING_RATE_HZ = 100_000
ANNOTATIONS = 1_000_000
SEGMENTS = 100_000
GIGABYTES = 4000
RECORD_MEGABYTES = 2000
ANNOTATION_MEGABYTES_PER_RECORD = 16
SECONDS_PER_DAY = 86_400


def check(amount: float, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"The file has {amount:,.0f} {what}; the limit is {limit:,}.")
