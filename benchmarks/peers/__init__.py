"""The same rankings, as users of other tools would compute them."""
