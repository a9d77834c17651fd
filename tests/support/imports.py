"""What the packages of this project import from outside themselves."""

import sys

import grimp


def libraries_imported_by(package):
    """Everything but the standard library, including what is imported inside functions."""
    graph = grimp.build_graph(package, include_external_packages=True, cache_dir=None)
    return {name.partition(".")[0] for name in graph.modules} - {package, *sys.stdlib_module_names}
