"""What a Dask worker does with a parcel of items."""

import os
import pickle

from threadpoolctl import threadpool_limits

from flows.code_version import code_version
from transforms.base.errors import EkijoError
from transforms.messages.message import say


def run_parcel(version: str, store: str, parcel: bytes) -> bytes:
    """Each parcel checks its worker, since workers may join at any time."""
    if code_version() != version:
        raise EkijoError(say("dask_unusable.other_version", theirs=code_version(), ours=version))
    if not os.access(store, os.W_OK):
        raise EkijoError(say("dask_unusable.no_store", store=store))
    function, items = pickle.loads(parcel)
    with threadpool_limits(1, "blas"):
        return pickle.dumps([function(item) for item in items])
