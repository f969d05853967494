"""Runs an XQuery in Saxon: saxon.py QUERY FILE."""

import sys

from saxonche import PySaxonProcessor


def main(query: str, file: str) -> None:
    with PySaxonProcessor(license=False) as saxon:
        xquery = saxon.new_xquery_processor()
        xquery.set_context(file_name=file)
        sys.stdout.write(xquery.run_query_to_string(query_text=query))


if __name__ == "__main__":
    main(*sys.argv[1:])
