import pytest

from tests.api.calling import done, refused

CLAY = {"top_m": "0.00", "bottom_m": "2.40", "description": "Firm CLAY", "unit": "Crust"}
WEIGHED = CLAY | {"gamma": "19.0", "gamma_sat": None}


def put(api, boring, strata, version=1):
    return api.post(f"borings/{boring.pk}/strata/", verb="put", version=version, strata=strata)


def test_what_was_read_can_be_sent_back(api, signer, boring):
    assert done(api.get(f"borings/{boring.pk}/strata/")) == {"version": 1, "strata": []}
    answer = done(put(signer, boring, [{"top_m": "2.40", "bottom_m": "3"}, WEIGHED]))
    assert (answer["version"], answer["strata"][0]) == (2, WEIGHED)
    assert done(put(api, boring, **answer)) == answer
    assert refused(put(signer, boring, [])) == (409, "stale", "version")
    assert done(put(signer, boring, [], 2)) == {"version": 3, "strata": []}


def test_only_an_engineer_enters_or_drops_a_weight(api, signer, boring):
    assert refused(put(api, boring, [WEIGHED]))[0] == 403
    done(put(signer, boring, [WEIGHED]))
    assert refused(put(api, boring, [CLAY], 2))[0] == 403


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"top_m": 3, "bottom_m": "4"}, "Stratum 2, top_m: Send this as a string"),
        ({"top_m": "3"}, "Stratum 2, bottom_m:"),
        ({"top_m": "3", "bottom_m": "4", "colour": "red"}, "Stratum 2, colour: This name is unknown"),
        ({"top_m": "3", "bottom_m": "4", "gamma": "1.9"}, "Stratum 3.00 to 4.00 m: 1.90 kN/m³ is too light"),
        ({"top_m": "2", "bottom_m": "4"}, "overlap"),
        ("clay", "Stratum 2: Send a JSON object"),
        (None, "Stratum 2:"),
    ],
)
def test_a_refusal_says_which_stratum(signer, boring, second, words):
    response = put(signer, boring, [CLAY, second])
    assert refused(response) == (400, "invalid", "strata")
    assert words in response.json()["errors"][0]["message"]
