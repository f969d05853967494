"""What someone might want from three sample documents: as keywords, and as a rule that judges.

The needs are model-labelled: a model wrote each rule, an XPath condition on a record, and the
keywords, before `--relevance` existed. The constants were tuned on DBLP and the play.
"""

from typing import NamedTuple

from benchmarks.documents import DBLP, XMARK

PLAY = "much_ado.xml"
REGEX = {"re": "http://exslt.org/regular-expressions"}


class Need(NamedTuple):
    keywords: str
    rule: str


def has(path: str, *patterns: str) -> str:
    """Each pattern occurs at the start of a word, in some node of the path."""
    return " and ".join(rf"({path})[re:test(., '\b({each})', 'i')]" for each in patterns)


def titled(*patterns: str) -> str:
    return has("title", *patterns)


def on(*patterns: str) -> str:
    """The work or the book that it is in has the subject."""
    return has("title | booktitle", *patterns)


def said(speaker: str, *patterns: str) -> str:
    return f"SPEAKER = '{speaker}' and {has('LINE', *patterns)}"


RECORDS = {DBLP: "/dblp/*", PLAY: "//SPEECH", XMARK: "//item | //person | //closed_auction"}

NEEDS = {
    DBLP: [
        Need("clustering", titled("cluster")),
        Need("data analysis", titled("data", "analy")),
        Need("user interfaces", titled("user", "interface")),
        Need("speech recognition", titled("speech|speaker", "recogni")),
        Need("machine learning", on("machine learning")),
        Need("robot navigation", on("robot") + " and " + titled("navigat|mapping|locali[sz]")),
        Need("history of computing", on("histor", "comput")),
        Need("virtual worlds", on("virtual (world|environment)|online worlds|second life")),
        Need("mobile tv", titled("mobile", "tv|television|video")),
        Need("web accessibility", on("web", "accessib")),
        Need("fault attacks", titled("fault", "attack|analysis|injection")),
        Need("evaluating user experience", titled("evaluat|assess|measur", "experience")),
        Need("social networks", titled("social network")),
        Need("brain computer interfaces", titled("brain.computer|bci")),
        Need("multimodal dialogue systems", titled("multi-?modal", "dialog")),
        Need("iris recognition", titled("iris")),
        Need("toru ishida", "(author | editor) = 'Toru Ishida'"),
        Need("wahlster smartkom", f"(author | editor) = 'Wolfgang Wahlster' and {on('smartkom')}"),
        Need("classification 2013", f"year = 2013 and {titled('classif')}"),
        Need("springer security", f"publisher = 'Springer' and {titled('secur|crypt')}"),
    ],
    PLAY: [
        Need("benedick marry", said("BENEDICK", "marr[yi]|bachelor")),
        Need("beatrice husband", said("BEATRICE", "husband")),
        Need("dogberry ass", said("DOGBERRY", r"ass\b")),
        Need("leonato daughter", said("LEONATO", "daughter|my child")),
        Need("claudio loves hero", said("CLAUDIO", "lov(e|ing)", r"hero\b")),
        Need("friar dead", said("FRIAR FRANCIS", r"dead|death|die[ds]?\b|dying")),
        Need("borachio margaret", said("BORACHIO", "margaret")),
        Need("don john brother", said("DON JOHN", "brother")),
        Need("sigh no more ladies", has("LINE", "sigh no more")),
        Need("kill claudio", has("LINE", "kill claudio")),
        Need("chamber window", has("LINE", "window")),
        Need("thousand ducats", has("LINE", "ducat")),
        Need("fashion deformed thief", has("LINE", "fashion", "deformed")),
        Need("slandered lady", has("LINE", "slander|belie[ds]", r"lady|hero\b|child|cousin")),
        Need("beards", has("LINE", "beard")),
        Need("cupid arrows", has("LINE", "cupid")),
        Need("the prince's watch", has("LINE", "prince", "watch")),
        Need("singing and music", has("LINE", r"sing(s|ing|er)?\b|song|music")),
        Need("writing letters", has("LINE", r"writ(e|es|ing|ten)?\b", "letter|paper|sonnet")),
        Need("challenge a coward", has("LINE", "challeng", "coward|villain")),
    ],
    XMARK: [
        Need("high school female", "profile[education = 'High School' and gender = 'female']"),
        Need("graduate school male", "profile[education = 'Graduate School' and gender = 'male']"),
        Need("united states college", "address/country = 'United States' and */* = 'College'"),
        Need("cash personal check", has("payment", "cash", "personal check")),
        Need("ships internationally", has("shipping", "internationally")),
        Need("buyer pays money order", f"{has('shipping', 'buyer')} and {has('payment', 'money')}"),
        Need("gold creditcard", f"{has('description', 'gold')} and {has('payment', 'credit')}"),
        Need("closed_auction dutch", f"self::closed_auction and {has('type', 'dutch')}"),
        Need("item swords", f"self::item and {has('name | description', 'sword')}"),
        Need("purdue", has("emailaddress | homepage | mailbox", "purdue")),
    ],
}
