"""Prints how many tests of a JUnit report passed, failed and were skipped.

pytest's own line counts a test twice if it passes and its daemon then ends badly.
"""

import sys
from xml.etree import ElementTree

outcomes: dict[tuple[str, str], set[str]] = {}
for case in ElementTree.parse(sys.argv[1]).iter("testcase"):
    test = case.get("classname", ""), case.get("name", "")
    outcomes.setdefault(test, set()).update(child.tag for child in case)

failed = sum(bool(tags & {"failure", "error"}) for tags in outcomes.values())
skipped = sum("skipped" in tags and not tags & {"failure", "error"} for tags in outcomes.values())
print(len(outcomes) - failed - skipped, failed, skipped)
