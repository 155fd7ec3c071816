import re
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from samples.models import Boring, Lab, LabFile, Method, Project, Sample, VolumeMeasurement
from samples.queries import issued, results
from samples.services import jobs
from samples.services.records import projects, samples
from samples.services.review import decisions
from samples.services.review.issuing import issue_report
from tests import building
from tests.building import assessment, codes, log_sample, run_test
from tests.pages import filled, words


@pytest.fixture
def client(client, technician):
    client.force_login(technician)
    return client


def test_a_project_needs_only_a_code_which_is_unique(client):
    assert filled(client, reverse("project-new"), code="24-118a")().status_code == 302
    again = filled(client, reverse("project-new"), code="24-118A", name="Kept")()
    assert "already a project" in again.text
    assert 'value="Kept"' in again.text
    assert Project.objects.get().method.name == "USACE"


def test_a_borings_name_is_unique_whatever_its_case(client, project, boring):
    assert (
        "already has a boring B-1"
        in filled(client, reverse("boring-new", args=[project.pk]), name="b-1")().text
    )


def test_a_sample_is_unique_with_blanks_equal_and_its_text_is_kept(client, boring):
    address = reverse("sample-new", args=[boring.pk])
    filled(client, address, reference="007", top_m="1,50")()
    assert "already has 007" in filled(client, address, reference="007", top_m="1.5")().text
    twin = filled(client, address, reference="7", top_m="1.5")().context["form"].data["twins"]
    assert twin == "Sample 7 is new, and there is already a sample 007."
    filled(client, address, reference="7", top_m="1.5", twins=twin)()
    assert sorted(Sample.objects.values_list("reference", flat=True)) == ["007", "7"]


@pytest.mark.parametrize(
    ("field", "text", "message"),
    [
        ("gs", "abc", "is not a number"),
        ("gs", "269", "from 1 to 8"),
        ("uscs", "clay", "not a USCS symbol"),
        ("bottom_m", "1", "above its top"),
        ("description", "a\x01b", "control character"),
        ("e_max", "0.9", "both limits"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(client, sample, field, text, message):
    assert message in filled(client, reverse("sample-edit", args=[sample.pk]), **{field: text})().text
    assert Sample.objects.get().version == 1


def test_a_stale_save_shows_both_values_and_overwrites_nothing(client, sample):
    save = filled(client, reverse("sample-edit", args=[sample.pk]), description="Mine")
    samples.update_sample(actor=None, sample_id=sample.pk, values={"description": "Theirs"}, version=1)
    assert "Description is now “Theirs”; you sent “Mine”" in save().text
    assert Sample.objects.get().description == "Theirs"


def test_feet_are_converted_exactly_and_an_untouched_depth_stays_as_it_was(client, project, boring, sample):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=1)
    filled(client, reverse("sample-edit", args=[sample.pk]), bottom_m="10.5")()
    sample.refresh_from_db()
    assert (sample.top_m, sample.bottom_m) == (Decimal("1.5"), Decimal("3.2004"))


def test_the_table_is_blank_where_nothing_was_ordered_and_takes_a_basis_for_many(
    client, project, boring, sample
):
    other = log_sample(boring, "S-2", "3")
    run_test(sample), run_test(other)
    assert "S-1 1.50 39.2 In review" in words(client.get(project.get_absolute_url()))
    client.post(
        reverse("samples-basis"), {"sample": [sample.pk, other.pk], "gs": "2,69", "saturated": "True"}
    )
    assert words(client.get(boring.get_absolute_url())).count("39.2 1.053 51.3 17.88 8.07") == 2
    # 1.82308 and 0.82308 g/cm³ at 62.428 pcf each
    assert "4.92 39.2 1.053 51.3 113.8 51.4" in words(client.get(boring.get_absolute_url(), {"units": "us"}))


def test_an_assumed_gs_for_many_does_not_replace_a_measured_one(client, boring, sample):
    measured = log_sample(boring, "S-2", gs=Decimal("2.75"), gs_measured=True)
    response = client.post(
        reverse("samples-basis"),
        {"sample": [sample.pk, measured.pk], "gs": "2.65", "next": boring.get_absolute_url()},
        follow=True,
    )
    assert "has a measured Gs of 2.75" in response.text
    assert list(Sample.objects.order_by("id").values_list("gs", flat=True)) == [None, Decimal("2.75")]


@pytest.mark.parametrize(
    ("kind", "readings", "rho"),
    [
        ("typed", {"volume_cm3": "21,85"}, "1.8233"),  # 39.84 / 21.85
        (
            "cylinder",
            {"diameters_mm": "38.1 37.9", "heights_mm": "76", "moist_g": "157.1"},
            "1.8227",
        ),  # 86.193 cm³
        ("ring", {"volume_cm3": "60", "ring_g": "42.0", "ring_wet_g": "151.2"}, "1.8200"),
        (
            "wax",
            {"moist_g": "182", "waxed_g": "191", "waxed_in_water_g": "81", "wax_density": "0.9"},
            "1.8200",
        ),
    ],
)
def test_each_kind_of_volume_gives_its_density(client, sample, kind, readings, rho):
    specimen = run_test(sample)
    filled(client, f"{reverse('volume', args=[specimen.pk])}?kind={kind}", **readings)()
    assert round(assessment(sample).phases.rho, 4) == Decimal(rho)


def test_volumes_for_many_are_saved_all_or_none(client, boring, sample):
    other = log_sample(boring, "S-2")
    first, second = run_test(sample), run_test(other)
    address = reverse("volumes", query={"sample": [sample.pk, other.pk]})
    data = {f"{first.pk}-volume_cm3": "21.85", f"{second.pk}-volume_cm3": "0"}
    assert "Nothing was saved" in client.post(address, data).text
    assert not VolumeMeasurement.objects.exists()
    client.post(address, data | {f"{second.pk}-volume_cm3": ""})
    assert VolumeMeasurement.objects.get().specimen == first


def test_masses_sent_twice_make_one_test_and_text_stays_in_the_form(client, sample):
    data = {"key": "k", "tare": "32.65", "wet": "72.49", "dry": "6l.28"}
    refused = client.post(reverse("sample-test", args=[sample.pk]), data)
    assert "is not a weighing" in refused.text
    assert 'value="72.49"' in refused.text
    for _ in range(2):
        client.post(reverse("sample-test", args=[sample.pk]), data | {"dry": "61.28"})
    assert sample.specimens.count() == 1


def test_a_missing_tare_can_be_entered_later(client, sample):
    specimen = run_test(sample, tare=None)
    filled(client, reverse("weighing-add", args=[specimen.pk, "tare"]), mass="32.65")()
    assert (codes(sample), round(assessment(sample).phases.w, 2)) == ([], Decimal("39.15"))


def test_lists_filter_by_flag_and_say_a_shared_flag_once(client, boring, sample):
    run_test(sample, wet="61.28", dry="72.49")
    for number in range(5):
        run_test(log_sample(boring, f"Z-{number}"), tare="0")
    page = client.get(boring.get_absolute_url())
    assert page.text.count(">Tare of zero</span>") == 1
    assert [
        row.name for row in client.get(boring.get_absolute_url(), {"show": "dry-above-wet"}).context["rows"]
    ] == ["S-1"]


def test_pages_run_through_borings_in_natural_order(client, project, monkeypatch):
    monkeypatch.setattr(results, "PAGE_SIZE", 4)
    for name in ("B-10", "B-2", "B-3"):
        boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": name})
        for depth in "312":
            log_sample(boring, f"{name}/{depth}", depth)
    pages = [client.get(project.get_absolute_url(), {"page": number}).context["rows"] for number in (1, 2, 3)]
    assert [[row.name for row in rows] for rows in pages] == [
        ["B-2/1", "B-2/2", "B-2/3", "B-3/1"],
        ["B-3/2", "B-3/3", "B-10/1", "B-10/2"],
        ["B-10/3"],
    ]


def test_a_retired_sample_leaves_lists_and_comes_back_whole(client, boring, sample):
    run_test(sample)
    client.post(reverse("sample-retire", args=[sample.pk]), {"reason": "Logged twice"})
    assert client.get(boring.get_absolute_url()).context["rows"] == []
    client.post(reverse("sample-restore", args=[sample.pk]))
    assert "39.2" in client.get(boring.get_absolute_url()).text
    assert Sample.objects.get().state == "review"


def test_a_boring_with_a_can_in_the_oven_cannot_be_retired(client, boring, sample):
    run_test(sample, dry=None, can="A12")
    assert "has can A12 open" in filled(client, reverse("boring-edit", args=[boring.pk]), retired="on")().text
    assert not Boring.objects.get().retired


def test_users_text_stays_text(client, project):
    nasty = '<script>"x"</script>'
    boring = projects.create_boring(actor=None, project_id=project.pk, values={"name": nasty})
    sample = log_sample(boring, nasty, "1", description=nasty)
    specimen = run_test(sample, tare=None, can=nasty, remarks=nasty)
    run_test(log_sample(boring, nasty, "2"), purpose="other", can=nasty)
    for address in (
        *(record.get_absolute_url() for record in (project, boring, sample, specimen)),
        reverse("review"),
    ):
        text = client.get(address).text
        assert "&lt;script&gt;" in text
        assert "<script>" not in text
    download = client.get(reverse("document", args=[project.pk, "csv"]), {"boring": boring.pk})
    assert download["Content-Disposition"] == 'attachment; filename="P-1 -script--x---script-.csv"'


def test_ags4_holds_approved_results_unless_drafts_are_asked_for(client, project, sample):
    run_test(sample)
    address = reverse("document", args=[project.pk, "ags"])
    assert "no approved results" in client.get(address).text
    assert '"39.2"' in client.get(address, {"drafts": "", "anyway": ""}).text


def test_a_character_that_the_font_lacks_is_reported_before_the_download(client, project, boring):
    run_test(log_sample(boring, "S-1", description="粘土"))
    assert "Download it as it is" in client.get(reverse("document", args=[project.pk, "data-sheet"])).text


def test_a_copied_method_sets_a_projects_rounding(as_user, admin, project, sample):
    client = as_user(admin)
    run_test(sample)
    address = reverse("method-copy", args=[project.method_id])
    filled(client, address, name="Ours", reporting="whole", least_masses="4,75 100\n2 20")()
    ours = Method.objects.get(name="Ours")
    assert ours.least_masses == [["2", "20"], ["4.75", "100"]]
    filled(client, reverse("project-edit", args=[project.pk]), method=ours.pk)()
    assert "w 39 %" in words(client.get(sample.get_absolute_url()))


def test_settings_take_a_logo_and_refuse_what_is_not_one(as_user, admin):
    client, picture = as_user(admin), BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    refused = filled(client, reverse("settings"), name="Ours", logo=SimpleUploadedFile("a.png", b"text"))()
    assert "not a PNG or JPEG" in refused.text
    filled(client, reverse("settings"), name="Ours", logo=SimpleUploadedFile("a.png", picture.getvalue()))()
    assert (Lab.load().name, bytes(LabFile.objects.get().content)) == ("Ours", picture.getvalue())


def test_no_form_makes_the_user_state_saturation(client, boring, sample):
    for name, pk in (("sample-new", boring.pk), ("sample-edit", sample.pk), ("sample", sample.pk)):
        [select] = re.findall(r'<select name="saturated"[^>]*>', client.get(reverse(name, args=[pk])).text)
        assert "required" not in select


def test_links_keep_the_chosen_units(client, boring, sample):
    run_test(sample)
    for here, there in ((boring, sample), (sample, boring), (boring.project, boring)):
        link = f'href="{there.get_absolute_url()}?units=us"'
        assert link in client.get(here.get_absolute_url(), {"units": "us"}).text
        assert link not in client.get(here.get_absolute_url()).text


def test_review_puts_an_error_above_samples_that_share_a_warning(client, boring):
    for depth in "12345":
        run_test(log_sample(boring, f"Z-{depth}", depth), tare="0")
    run_test(log_sample(boring, "Slip", "9"), wet="61.28", dry="72.49")
    [group] = client.get(reverse("review")).context["flagged"]
    assert [row.name for row in group["rows"]] == ["Slip", "Z-1", "Z-2", "Z-3", "Z-4", "Z-5"]


def test_before_issuing_the_engineer_sees_what_is_in_and_what_is_out(as_user, engineer, project, boring):
    client, logged = as_user(engineer), [log_sample(boring, name) for name in ("Kept", "Doubted", "Late")]
    for one in logged[:2]:
        run_test(one)
        decisions.approve(actor=engineer, seen=building.seen(one))
    arguments = {"project_id": project.pk, "number": "R1", "seen": issued.approvals_digest(project.pk)}
    first = jobs.run_here(issue_report, actor=engineer, arguments=arguments).data
    building.reopen(engineer, logged[1], "Queried")

    page = words(client.get(reverse("report-issue", args=[project.pk]), {"replaces": first}))
    assert "call them withdrawn: B-1 Doubted (moisture test, in review)." in page
    assert "State B-1 Doubted Moisture content In review B-1 Late Moisture content Waiting" in page
    preview = client.get(reverse("document", args=[project.pk, "summary"]), {"approved": ""})
    text = PdfReader(BytesIO(preview.getvalue())).pages[0].extract_text()
    assert [word in text for word in ("Kept", "Doubted", "Late", "DRAFT")] == [True, False, False, False]


def test_a_project_names_sixty_borings_until_asked_for_all(as_user, viewer, project):
    for number in range(1, 63):
        projects.create_boring(actor=None, project_id=project.pk, values={"name": f"B-{number}"})
    page = as_user(viewer).get(project.get_absolute_url()).text
    assert (">B-60<" in page, ">B-61<" in page, "and 2 more" in page) == (True, False, True)
    assert ">B-62<" in as_user(viewer).get(project.get_absolute_url(), {"borings": "all"}).text


def test_a_stale_save_gives_depths_in_the_projects_units(client, project, sample):
    projects.update_project(actor=None, project_id=project.pk, values={"units": "us"}, version=1)
    save = filled(client, reverse("sample-edit", args=[sample.pk]), bottom_m="10.5")
    samples.update_sample(actor=None, sample_id=sample.pk, values={"bottom_m": Decimal("3.048")}, version=1)
    assert "Bottom depth (ft) is now “10.00”; you sent “10.50”" in save().text
