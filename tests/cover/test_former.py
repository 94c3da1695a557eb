"""Released checkpoints count the words of their release's codes, at every size and radius."""

import hashlib
import json

from ballsat.cover.former import format_1, format_2
from ballsat.cover.plan import Plan


def test_former_plans_are_those_of_the_releases():
    """The digest was computed by release fa06d8f."""
    digest = hashlib.sha256()
    for n in 1, 7, 27, 50, 100, 131, 250, 1000, 4999, 100000:
        for case in (3, True, None), (3, False, None), (5, True, None), (3, True, n // 5):
            for former in format_1, format_2:
                plan = former(n, *case)
                code = plan.code
                digest.update(json.dumps([plan.key, code.radius, plan.translated]).encode())
                digest.update(code.word(code.size * 5 // 7).tobytes())
                assert code.wide == code.size and not plan.credit
                assert json.dumps(plan.key) != json.dumps(Plan.of(n, *case).key)
    assert digest.hexdigest()[:16] == "1cbe4feb42d9fdea"
