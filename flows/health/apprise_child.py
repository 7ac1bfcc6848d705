"""The process that sends alerts: a list of them as JSON in, and a line out for each one that was sent."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from apprise import Apprise, AppriseAsset, NotifyFormat


def send(alert: dict[str, Any]) -> None:
    services = Apprise(asset=AppriseAsset(app_id="Ekijo", app_desc="Ekijo", interpret_emojis=False))
    if services.add(alert["url"]) and services.notify(alert["body"], alert["title"], alert["kind"], NotifyFormat.TEXT):
        os.write(sys.stdout.fileno(), b"sent %d\n" % alert["number"])


if __name__ == "__main__":
    alerts = json.load(sys.stdin)
    with ThreadPoolExecutor(len(alerts)) as threads:  # one that hangs or raises holds up no other
        for alert in alerts:
            threads.submit(send, alert)
