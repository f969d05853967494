"""Messages for the page, which has controls where the commands have flags."""

import re

_CONTROLS = {
    "--best (best=True)": "“Best answers only”",
    "under --best": "with “Best answers only”",
    "ask it with -g": "ask it in the box beside ?-",
    "--rules FILE can": "the Rules tab can",
    "--labels FILE can": "the Labels tab can",
    "--relevance ranks": "“Rank by relevance” ranks",
    "--relevance would": "“Rank by relevance” would",
    "another --aggregate or --structure": "another Aggregate",
    "a higher --alpha, or the default --aggregate and --matching, or give --timeout to search for "
    "that long": "or the default Aggregate and Matching",
    ", and from a CSV file by --columns PRED=NAME:number": "",
    "for, let or --var": "for or let",
}
# Advice that only the command line can follow.
_FLAG = r"(?:--[a-z]|-N )"
_OTHER_ADVICE = re.compile(
    rf" \((?:see )?{_FLAG}[^)]*\)"
    rf"|, (?:or|and) (?:give )?{_FLAG}[^;]*"
    rf"|(?<=\?) {_FLAG}[^;]*"
    rf"|; (?:(?!, or |, and )[^;?])*?(?<!\S){_FLAG}[^;]*"
)


def for_the_page(message: str) -> str:
    for flag, control in _CONTROLS.items():
        message = message.replace(flag, control)
    return _OTHER_ADVICE.sub("", message)
