import pytest

from samples.models import Sample, Weighing
from samples.services.records import specimens
from tests.building import log_sample, run_test


@pytest.fixture
def post(as_user, technician):
    client = as_user(technician)
    return lambda what, **fields: client.post(
        f"/bench/save/{what}/", {"person": technician.pk, "key": "k", **fields}
    )


@pytest.fixture
def ask(as_user, technician):
    client = as_user(technician)
    return lambda what, **fields: client.get(
        f"/bench/ask/{what}/", {"person": technician.pk, **fields}
    ).json()


@pytest.fixture
def drying(sample):
    return run_test(sample, dry=None, can="A12")


def test_a_viewer_is_kept_from_the_bench(as_user, viewer):
    client = as_user(viewer)
    answers = [client.get(path) for path in ("/weigh-in/", "/weigh-out/", "/bench/ask/mass/")]
    assert {answer.status_code for answer in (*answers, client.post("/bench/save/void/"))} == {403}


def test_an_entry_sent_again_later_is_saved_once(post, drying):
    for age in (0, 9000):
        assert (
            post("weigh-out", specimen=drying.pk, dries=0, mass="61.28", age=age).json()["test"]["w"]
            == "39.2"
        )
    assert post("weigh-out", specimen=drying.pk, dries=0, mass="61.29").json()["refused"]["conflict"]
    assert Weighing.objects.filter(kind="dry").count() == 1


def test_a_page_opened_by_someone_else_saves_nothing(post, drying, engineer):
    assert post("weigh-out", specimen=drying.pk, mass="61.28", person=engineer.pk).status_code == 412
    assert not Weighing.objects.filter(kind="dry").exists()


@pytest.mark.parametrize(
    "fields",
    [{"mass": ""}, {"mass": "6\x001"}, {"mass": "9" * 3000}, {"dries": "x"}, {"key": ""}, {"age": "-1"}],
)
def test_bad_input_is_refused_in_words(post, drying, fields):
    assert post("weigh-out", **{"specimen": drying.pk, "mass": "61.28", **fields}).json()["refused"][
        "message"
    ]


@pytest.mark.parametrize(
    "text", ["72.49", "72,49", "ST,+00061.28  g", "US,+00061.21  g", "+   123.56 g", "-12"]
)
def test_a_mass_is_not_taken_for_a_can(ask, text):
    assert ask("can-to-fill", can=text)["refused"]["field"] == "order"


def test_a_known_can_may_be_numbered_like_a_mass(ask, sample):
    test = run_test(sample, dry=None, can="1-5")
    assert ask("can-to-empty", can="1.5")["test"]["id"] == test.pk


def test_names_stay_text(ask, boring):
    run_test(log_sample(boring, "<img src=x>", "1"), dry=None, can="<b>1")
    html = ask("can-to-empty", can="<b>1")["test"]["html"]
    assert "&lt;img src=x&gt;" in html
    assert "<img" not in html
    assert "<b>1" not in html


def test_a_sample_of_no_known_project_is_filed_as_unassigned(post):
    assert post("new-sample", reference="Bag 4").json()["sample"]["label"] == "Unassigned Bag 4"
    assert Sample.objects.get().project.code == "Unassigned"


def test_the_list_starts_at_the_sample_asked_for(as_user, technician, boring):
    samples = [log_sample(boring, f"S-{n}", str(n)) for n in (1, 2, 3)]
    setup = as_user(technician).get(f"/weigh-in/?sample={samples[1].pk}").context["setup"]
    assert [sample["label"] for sample in setup["samples"]] == ["B-1 S-2", "B-1 S-3", "B-1 S-1"]


def test_tared_cans_are_listed_unless_they_are_void_or_retired(as_user, technician, boring, drying):
    tared, void, retired, _ = (
        run_test(log_sample(boring, f"T-{n}"), tare=tare, wet=None, dry=None, can=can)
        for n, (can, tare) in enumerate([("1", "30.10"), ("2", "30.20"), ("3", "30.30"), ("", None)])
    )
    specimens.void_specimen(actor=None, specimen_id=void.pk, reason="Dropped")
    Sample.objects.filter(pk=retired.sample_id).update(retired=True, state="retired")
    retired.sample.tests.update(state="cancelled")
    cans = as_user(technician).get("/weigh-in/").context["setup"]["cans"]
    assert [(can["id"], can["label"], can["state"]) for can in cans] == [(tared.pk, "P-1 B-1 T-0", "30.10 g")]


@pytest.mark.parametrize("others", [2, 12])
def test_queries_do_not_grow_with_the_boring(
    as_user, technician, post, boring, drying, django_assert_max_num_queries, others
):
    for n in range(others):
        run_test(log_sample(boring, f"T-{n}", str(n)))
        log_sample(boring, f"W-{n}", str(n))
    client = as_user(technician)
    for path, most in (("/weigh-in/", 10), ("/weigh-out/", 9)):
        with django_assert_max_num_queries(most):
            client.get(path)
    with django_assert_max_num_queries(34):
        assert post("weigh-out", specimen=drying.pk, dries=0, mass="61.28").json()["test"]["w"] == "39.2"
