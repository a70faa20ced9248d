from django.db import connection
from django.test.utils import CaptureQueriesContext


def query_counts(grow, *requests):
    """The different counts that the requests take together, as `grow` adds to the data."""
    counts = []
    for step in range(4):
        grow(step)
        with CaptureQueriesContext(connection) as queries:
            assert [request().status_code for request in requests] == [200] * len(requests)
        counts.append(len(queries))
    # The first also notes a token's use.
    return set(counts[1:])
