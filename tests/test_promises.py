from tests.offered import offered, promised


def test_no_route_field_option_key_or_flag_code_has_gone():
    """Other people's scripts rest on promises.txt, so nothing is ever taken out of it."""
    promises, now = promised(), offered()
    assert "mass_g=string" in promises["API NewWeighingRequest"]
    assert {
        subject: names - now[subject] for subject, names in promises.items() if names - now[subject]
    } == {}
