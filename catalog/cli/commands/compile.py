from catalog._native.cache import writable_folder
from catalog.errors import CatalogError


def command() -> None:
    """Compile everything now, so that no later command has to wait.

    This is for a container or a classroom. Otherwise each command compiles what it needs on its first use.
    Set CATALOG_CACHE to choose the folder that keeps the code.
    """
    from catalog.kernels import compile_kernels

    if not (folder := writable_folder()):
        raise CatalogError("There is no folder to keep the code in. Set CATALOG_CACHE to a writable folder.")
    compile_kernels()
    print(f"Everything is compiled, in {folder}")
