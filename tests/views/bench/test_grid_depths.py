from decimal import Decimal

from tests.building import log_sample
from tests.grids import REFERENCE, said, send


def test_a_row_says_that_it_is_averaged_with_one_from_another_depth(as_user, technician, boring):
    log_sample(boring, "C1", "2", bottom_m=Decimal("3.5"))
    rows = [{"boring": "B-1", "depth": depth, "can": depth, **REFERENCE} for depth in ("2.2", "3.4")]
    page = send(as_user(technician), f"/sheet/?project={boring.project_id}", rows, "check")
    first, second = map(said, page.json()["rows"])
    assert "Averaged with the row at 2.20 m" in second
    assert "Averaged" not in first
