import pytest

from rlsproof.tables import TextOptions, read_table
from rlsproof.tables.regression import build_regression

MODEL = ("u", "arx", "from_rest", "intercept", "time")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The regression of a file with this content."""
    path = tmp_path_factory.mktemp("tables") / "log.mat"  # the name decides nothing

    def read(content, y="y", x=None, signals=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        model = {name: options.pop(name) for name in MODEL if name in options}
        table = read_table(str(path), TextOptions(**options), output=y, signals=signals)
        return build_regression(table, y, x=x, **model)

    return read
