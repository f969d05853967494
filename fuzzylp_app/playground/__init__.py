"""The playground: a local web page for rules and XML queries.

`server` listens, `routes` and `guard` speak HTTP, and `pool` hands each request to a `worker`
process, where `rule_jobs` and `xml_jobs` answer it. The server itself never starts Prolog.
"""
