"""House style: the edits that post-editors repeat, each judged on its own record."""
