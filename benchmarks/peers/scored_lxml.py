"""A ranking in lxml's own XPath: scored_lxml.py CANDIDATES DEGREE ANSWERS FILE.

Each candidate gets the degree that one expression gives it, and passes that on to its answers.
"""

import sys

from lxml import etree


def main(candidates: str, degree: str, answers: str, file: str) -> None:
    degree_of, answers_of = etree.XPath(degree), etree.XPath(answers)
    ranked = []
    for candidate in etree.parse(file).xpath(candidates):
        if (rsv := degree_of(candidate)) > 0:
            ranked += [(rsv, answer) for answer in answers_of(candidate)]
    ranked.sort(key=lambda answer: -round(answer[0], 10))
    print("<result>")
    for rsv, answer in ranked:
        answer.set("rsv", f"{rsv:.6g}")
        sys.stdout.write(f"  {etree.tostring(answer, encoding='unicode', with_tail=False)}\n")
    print("</result>")


if __name__ == "__main__":
    main(*sys.argv[1:])
