NUMBERS = [
    *b"0 -1 1e999 nan inf 0x 32768 32769 2147483648 4294967296 18446744073709551616 1/0".split(),
    b"9" * 60,
    "\u00b2".encode(),
    "\u0663".encode(),
]


class Choices:
    """Spends bytes on decisions. Once they run out, each choice is the first."""

    def __init__(self, data):
        self._bytes = iter(data)

    def number(self, size=1):
        return sum(next(self._bytes, 0) << 8 * index for index in range(size))

    def pick(self, *options):
        return options[self.number() % len(options)]

    def rest(self):
        return bytes(self._bytes)


def pieces(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]
