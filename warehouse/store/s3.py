"""The one place that makes an S3 client. It needs boto3, an extra: import it late, where a study asks for S3."""

import logging
from typing import Any

import boto3
from botocore import UNSIGNED
from botocore.config import Config


def s3_client(*, timeout_s: float = 60, anonymous: bool = False) -> Any:
    """Keys, region and address (AWS_ENDPOINT_URL) are found as the AWS CLI finds them.

    Each request is tried once, since the step that makes it is retried. `timeout_s` bounds every silence.
    """
    # At DEBUG these log each request's headers, the session token among them.
    for name in ("boto3", "botocore"):
        logging.getLogger(name).setLevel(logging.WARNING)
    config = Config(
        connect_timeout=timeout_s,
        read_timeout=timeout_s,
        retries={"mode": "standard", "total_max_attempts": 1},
        signature_version=UNSIGNED if anonymous else None,
    )
    return boto3.Session().client("s3", config=config)  # a session of its own reads the environment afresh
