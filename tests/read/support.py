"""What the tests of the readers share."""

import warnings

import bmcp


def read_with_warnings(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = bmcp.read(path, **options)
    return instance, "\n".join(str(warning.message) for warning in caught)
