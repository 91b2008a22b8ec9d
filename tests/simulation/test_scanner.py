import numpy as np

from wardplan.simulation.scanner import Requests, run_requests

REQUESTS = Requests(
    at=np.array([0.0, 3, 4, 6, 40]),
    kind=np.array([0, 1, 0, 1, 0], np.int64),
    setup=np.array([9.0, 1, 2, 1, 9]),
    time=np.array([10.0, 5, 20, 5, 7]),
)


def test_groups_by_hand():
    # Kind 1 has the scanner 3-9. Kind 0's pair fills at 4, is set up 9-11, and is done at 21 and 41.
    # Kind 1's second comes at 6 and starts at 41. The last request never fills a group.
    assert run_requests(REQUESTS, [2, 1]).tolist() == [[2, 4, 10, 4, 40], [2, 0, 35, 2, 10]]


def test_the_warm_up_holds_the_scanner_but_is_not_counted():
    assert run_requests(REQUESTS, [2, 1], count_from=5).tolist() == [[0] * 5, [1, 0, 35, 1, 5]]
