"""The playground: a local web page for rules and XML queries.

`server` listens, `routes` and `guard` speak HTTP, and `dispatch` hands each request to a
`worker`, where `rule_jobs` and `xml_jobs` answer it. The server itself never starts Prolog.
"""
