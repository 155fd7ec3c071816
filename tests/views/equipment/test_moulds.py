from decimal import Decimal

import pytest

from samples.models import Mould
from samples.services.equipment import moulds
from samples.services.intake.moulds import FullMould
from samples.services.records.specimens import start_specimen

M1 = {"number": "M-1", "mass_g": "4250", "volume_cm3": "944", "measured_on": "2025-03-01"}


@pytest.fixture
def mould(db):
    values = {"number": "M-1", "mass_g": Decimal(4250), "volume_cm3": Decimal(944)}
    return moulds.create_mould(actor=None, values=values)


def test_a_mould_is_registered_with_its_volume_in_any_unit(as_user, technician):
    client = as_user(technician)
    assert client.post("/equipment/moulds/new/", M1 | {"volume_cm3": "1/30 ft3"}).status_code == 302
    assert round(Mould.objects.get().volume_cm3, 1) == Decimal("943.9")
    assert "M-1" in client.get("/equipment/").text


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({"number": "m 1"}, "Mould M-1 is already in the register."),
        ({"number": "M2", "volume_cm3": "0.0333"}, "It must be from 10 to 100,000."),
        ({"number": "M2", "measured_on": "2999-01-01"}, "is in the future"),
    ],
)
def test_a_mould_that_cannot_be_is_refused(as_user, technician, mould, given, why):
    assert why in as_user(technician).post("/equipment/moulds/new/", M1 | given).text
    assert Mould.objects.count() == 1


def test_a_change_is_in_the_history_and_marks_the_tests_that_used_the_old_mass(
    as_user, technician, sample, mould
):
    values, full = {"can": "C1", "purpose": "compaction"}, FullMould(Decimal(6100))
    can = start_specimen(actor=None, sample_id=sample.pk, values=values, mould=full)
    client, address = as_user(technician), f"/equipment/moulds/{mould.pk}/"
    assert "the same" in client.get(address).text
    changed = M1 | {"number": "M-7", "mass_g": "4205", "version": mould.version}
    assert client.post(f"{address}edit/", changed).status_code == 302
    page = client.get(address).text
    assert ("differs" in page, "Changed the mould" in page) == (True, True)
    can.volume.refresh_from_db()
    assert can.volume.ring_g == 4250


def test_a_mould_is_retired_with_a_reason_and_restored(as_user, technician, mould):
    client, address = as_user(technician), f"/equipment/moulds/{mould.pk}/"
    client.post(f"{address}retire/", {"reason": "Dented"})
    assert (Mould.objects.get().retired, "Dented" in client.get(address).text) == (True, True)
    client.post(f"{address}restore/")
    assert not Mould.objects.get().retired
