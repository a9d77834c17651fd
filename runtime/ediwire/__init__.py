"""EDIFACT syntax, envelope, values and findings: the runtime under the generated modules."""

TYPE_CHECKING = False

if not TYPE_CHECKING:

    def __getattr__(name):
        """Lets `get_type_hints` resolve an annotation whose module nothing has needed yet."""
        if name in ("envelope", "message"):
            return __import__(f"{__name__}.{name}", fromlist=["*"])
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
