"""The two ways a call can fail. Each message names the cause and, where there is one, the remedy."""


class CatalogError(Exception):
    """The work could not be done. The command line exits with status 1."""


class InputError(CatalogError, ValueError):
    """The call or its input is wrong. The command line exits with status 2."""


class NotBuiltError(CatalogError):
    """A query needs a family that is not in the catalog and is too large to build unasked."""
