import pytest

from samples.models import Result, Sample
from samples.queries import profiles
from samples.services import backlog
from samples.services.records import projects, samples
from tests.api.calling import done, refused
from tests.building import approve, reopen
from tests.ground import CLAY, FILL, clay_sample, fill_over_clay, log


def another(project, name):
    return projects.create_boring(actor=None, project_id=project.pk, values={"name": name})


def test_a_borings_strata_and_stresses(api, boring):
    fill_over_clay(boring)
    found = done(api.get(f"borings/{boring.pk}/profile/"))
    fill, clay = found["strata"]
    assert [fill[key] for key in ("top_m", "bottom_m", "unit", "w", "LL")] == ["0", "2", "Fill", None, None]
    assert clay["e"] == {
        "count": 1,
        "min": 0.65,
        "mean": 0.65,
        "max": 0.65,
        "assumed": 1,
        "drafts": 1,
        "warned": 0,
    }
    keys = ("depth_m", "total_kpa", "pore_kpa", "effective_kpa", "assumed", "draft")
    assert [[level[key] for key in keys] for level in found["stress"]] == [
        ["0", 0, 0, 0, False, False],
        ["2", 36, 0, 36, True, False],
        ["5", 94.86, 29.43, 65.43, True, True],
    ]
    assert found["stress"][2]["layer"] == {"quantity": "gamma_sat", "value": 19.62, "count": 1}
    assert found["lacking"] == ""


def test_what_is_lacking_is_said(api, boring):
    for strata, words in (((), "no strata"), ((FILL,), "no water table")):
        log(boring, *strata)
        found = done(api.get(f"borings/{boring.pk}/profile/"))
        assert found["stress"] == [] and words in found["lacking"]
    assert refused(api.get("borings/999/profile/"))[0] == refused(api.get("projects/999/profile/"))[0] == 404


def test_every_page_of_a_project_has_all_its_units(api, project, boring):
    fill_over_clay(boring)
    clay_sample(another(project, "B-2"), wet="190.00")  # it has no strata
    log(third := another(project, "B-3"), CLAY)
    clay_sample(third, wet="160.00")
    first = done(api.get(f"projects/{project.pk}/profile/", limit=1))
    second = done(api.get(first["next"]))
    assert [each["name"] for page in (first, second) for each in page["borings"]] == ["B-1", "B-3"]
    assert second["next"] is None and first["units"] == second["units"]
    assert (first["units"][1]["borings"], first["units"][1]["e"]["mean"]) == (["B-1", "B-3"], 0.75)


@pytest.fixture
def clay(api, project):
    def read():
        e = done(api.get(f"projects/{project.pk}/profile/"))["units"][-1]["e"]
        return e and (e["count"], e["mean"], e["drafts"])

    return read


def test_a_projects_profile_follows_every_change(clay, boring, engineer):
    first = fill_over_clay(boring)
    assert clay() == (1, 0.65, 1)
    approve(engineer, first)
    assert clay() == (1, 0.65, 0)
    reopen(engineer, first)
    assert clay() == (1, 0.65, 1)
    second = clay_sample(boring, "S-2", "4", "156.00")
    assert clay() == (2, 0.7, 2)
    samples.retire_sample(actor=None, sample_id=second.pk, reason="Lost")
    assert clay() == (1, 0.65, 1)
    log(boring, FILL)
    assert clay() is None


def test_an_unchanged_boring_is_not_read_again(clay, boring, monkeypatch):
    fill_over_clay(boring)
    before = clay()
    monkeypatch.delattr(profiles, "entries")
    assert clay() == before


def test_an_outdated_result_is_never_summed_up(clay, boring):
    sample = fill_over_clay(boring)
    assert clay() == (1, 0.65, 1)
    Sample.objects.update(top_m="1")
    backlog.mark_outdated(Sample.objects.all())
    assert clay() is None
    assert Result.objects.get(pk=sample.pk).assessment.facts.top_m == 1
