"""Saxon as an oracle: each line asks `[query, xml]`, and gets its output, or null for an error."""

import json
import os
import sys

from saxonche import PySaxonApiError, PySaxonProcessor


def output(saxon, query, xml):
    xquery = saxon.new_xquery_processor()
    xquery.set_context(xdm_item=saxon.parse_xml(xml_text=xml))
    xquery.set_property("!omit-xml-declaration", "yes")
    try:
        return xquery.run_query_to_string(query_text=query, encoding="utf-8") or ""
    except PySaxonApiError:
        return None


if __name__ == "__main__":
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    processor = PySaxonProcessor(license=False)
    for line in sys.stdin:
        print(json.dumps(output(processor, *json.loads(line))), flush=True)
