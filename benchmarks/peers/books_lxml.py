"""The paper's books query as a user would write it by hand: books_lxml.py FILTER FILE."""

import sys

from lxml import etree


def main(least: float, file: str) -> None:
    answers = []
    for book in etree.parse(file).iter("book"):
        price, year = float(book.get("price", "nan")), float(book.get("year", "nan"))
        rsv = ((25 < price < 30) + (year < 2000 or year > 2006)) / 2
        if rsv > 0 and rsv >= least:
            answers += [(rsv, title) for title in book.iterchildren("title")]
    answers.sort(key=lambda answer: -answer[0])
    print("<result>")
    for rsv, title in answers:
        title.set("rsv", str(rsv))
        sys.stdout.write(f"  {etree.tostring(title, encoding='unicode', with_tail=False)}\n")
    print("</result>")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2])
