"""Asking a file a query one batch of records at a time, so that it need not fit in memory."""
