"""Seeded random documents and queries, over so few names that they often meet."""

NAMES = ["a", "b", "c"]
TEXTS = ["1", "2", "3.5", "x", "x y", " x  y ", "-1", " ", "\n"]
AXES = [
    *["child"] * 6,
    *["descendant", "descendant-or-self", "self", "parent", "ancestor", "ancestor-or-self"],
    *["following-sibling", "preceding-sibling", "following", "preceding"],
]
FACTORS = ["0.5", "0.9", "0.8", "1", "0.25"]
CONNECTIVES = ["and", "and+", "and-", "or", "or+", "or-", "avg", "avg{1,3}"]


def document(rng, namespaces=False, size=4):
    declared = ' xmlns:p="urn:p" xmlns:q="urn:q"' if namespaces else ""
    children = "".join(_content(rng, 3, namespaces) for _ in range(rng.randint(size // 2, size)))
    return f"<a{declared}{_attributes(rng, namespaces)}>{children}</a>" + "<!--end-->" * (size % 2)


def _attributes(rng, namespaces):
    names = ["i", "j", "p:i"] if namespaces else ["i", "j"]
    return "".join(f' {name}="{rng.choice(TEXTS[:7])}"' for name in names if rng.random() < 0.4)


def _content(rng, depth, namespaces):
    name = rng.choice(["", "", "p:", "q:"] if namespaces else [""]) + rng.choice(NAMES)
    inside = [_content(rng, depth - 1, namespaces) for _ in range(rng.randint(0, depth))]
    text, tail = (rng.choice(TEXTS) if rng.random() < share else "" for share in (0.6, 0.3))
    other = rng.choice(["<!--1-->", "<?p x?>", "<?q?>"]) if rng.random() < 0.15 else ""
    return f"<{name}{_attributes(rng, namespaces)}>{text}{''.join(inside)}</{name}>{tail}{other}"


class Queries:
    """With `fuzzy`, factors and graded connectives too. `downward` keeps a query streamable."""

    def __init__(self, rng, *, fuzzy=False, namespaces=False, downward=False):
        self.rng, self.fuzzy, self.namespaces, self.downward = rng, fuzzy, namespaces, downward

    def pick(self, *makers):
        return self.rng.choice(makers)()

    def maybe(self, share, make):
        return make() if self.rng.random() < share else ""

    def query(self):
        path = self.settings() + self.rng.choice(["//", "//", "/a/", "/*//"]) + self.steps(2)
        if self.downward or self.rng.random() < 0.8:
            return path
        return self.pick(
            lambda: f"{path} | {self.query()}",
            lambda: f"({path})[{self.condition(1)}]",
            lambda: f"({path} | //b)[{self.rng.randint(1, 3)}]/{self.steps(0)}",
        )

    def settings(self):
        deep, down = (f"{name}={self.rng.choice(FACTORS)}" for name in ("DEEP", "DOWN"))
        choices = ["", f"[{deep}]", f"[{down}]", f"[{deep};{down}]"]
        return self.rng.choice(choices) if self.fuzzy else ""

    def steps(self, depth):
        steps = [self.step(depth) for _ in range(self.rng.choice([1, 1, 1, 2, 2, 3]))]
        path = "".join(step + self.rng.choice(["/", "/", "//"]) for step in steps[:-1]) + steps[-1]
        ends = ["/@i", "/@*", "//@j", "/text()", "//text()"]
        ends += [] if self.downward else ["/@i/..", "/@j/ancestor::*", "/text()/.."]
        return path + self.maybe(0.3, lambda: self.rng.choice(ends))

    def step(self, depth):
        axis = self.rng.choice(AXES[:7] if self.downward else AXES)
        tests = [*NAMES * 3, "*", "*", "node()"] + ["p:a", "q:*", "p:b"] * self.namespaces
        if self.rng.random() < 0.1:
            tests = [
                "text()",
                "comment()",
                "processing-instruction()",
                "processing-instruction('p')",
            ]
        step = ("" if axis == "child" else f"{axis}::") + self.rng.choice(tests)
        for share in (0.4, 0.1) if depth else ():
            step += self.maybe(share, lambda: f"[{self.condition(depth - 1)}]")
        return step + self.maybe(0.15, self.settings)

    def path(self, depth):
        starts = ["", "", "", ".//", "//"] + ["/a/", "../"] * (not self.downward)
        if self.rng.random() < 0.3:
            return self.rng.choice([".", "@i", "@j", "text()"])
        return self.settings() + self.rng.choice(starts) + self.steps(depth)

    def condition(self, depth):
        choice = self.rng.choice
        simple = [
            lambda: self.path(depth),
            lambda: self.path(depth),
            lambda: f"{self.path(depth)} {self.operator()} {self.value(depth)}",
            lambda: f"{self.value(depth)} {self.operator()} {self.value(depth)}",
            lambda: choice(["1", "2", "last()", "position() < 3", "position() mod 2 = 0"]),
            lambda: f"{choice(['contains', 'starts-with'])}({self.value(0)}, {self.value(0)})",
        ]
        connective = choice(CONNECTIVES if self.fuzzy else ["and", "or"])
        inner = max(depth - 1, 0)
        compound = [
            lambda: f"({self.condition(inner)}) {connective} ({self.condition(inner)})",
            lambda: f"{self.path(0)} {connective} {self.path(0)}",
            lambda: f"not({self.condition(inner)})",
            lambda: f"(boolean({self.condition(inner)})) {self.operator()} {choice(['0.5', '1'])}",
        ]
        if self.fuzzy:
            compound.append(lambda: f"mean({self.path(0)}, {self.path(0)}, {self.path(0)})")
        return self.pick(*simple, *compound)

    def operator(self):
        return self.rng.choice(["=", "=", "!=", "<", "<=", ">", ">="])

    def value(self, depth):
        choice = self.rng.choice
        return self.pick(
            lambda: choice(["1", "2", "3.5", "'x'", "'x y'", "'1'", "''"]),
            lambda: choice(["1", "2", "3.5", "'x'", "'x y'", "'1'", "''"]),
            lambda: self.path(depth),
            lambda: f"{choice(['count', 'sum', 'string', 'number'])}({self.path(depth)})",
            lambda: f"{choice(['name', 'local-name', 'namespace-uri'])}({self.path(0)})",
            lambda: f"{choice(['string-length', 'normalize-space'])}({self.path(0)})",
            lambda: f"({self.path(0)}) {choice(['+', '-', '*', 'mod'])} {choice('12')}",
        )
