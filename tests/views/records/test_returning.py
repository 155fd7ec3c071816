"""A form comes back to the page that it was opened from, with that page's query."""

import re
from html import unescape

import pytest

from tests.building import PASSWORD, run_test


@pytest.fixture
def client(client, engineer):
    client.force_login(engineer)
    return client


def addresses_on(page, pattern):
    found = [unescape(each) for each in re.findall(rf'(?:href|action)="({pattern}[^"]*)"', page.text)]
    assert found
    return found


def test_change_person_comes_back_to_the_same_list(client, boring, technician):
    here = f"/weigh-in/?boring={boring.pk}&project={boring.project_id}"
    [switch] = addresses_on(client.get(here), "/switch/")
    assert client.post(switch, {"username": "technician", "password": PASSWORD}).url == here


def test_the_forms_on_a_samples_page_keep_its_units(client, sample):
    here = f"/samples/{sample.pk}/?units=us"
    [basis], [masses] = (
        addresses_on(client.get(here), rf"/samples/\d+/{end}/") for end in ("basis", "tests")
    )
    assert client.post(basis, {"gs": "2.70", "version": sample.version}).url == here
    assert client.post(masses, {"key": "1", "tare": "20.00", "wet": "70.00", "dry": "60.00"}).url == here
    assert unescape(re.search(r'name="next" value="([^"#]*)', client.get(here).text)[1]) == here


def test_links_on_a_refused_form_lead_back_to_the_sample(client, sample):
    address = f"/samples/{sample.pk}/basis/?units=us"
    page = client.post(address, {"gs": "27", "version": sample.version})
    assert "4.92 ft" in page.text
    [switch] = addresses_on(page, "/switch/")
    back = client.post(switch, {"username": "engineer", "password": PASSWORD}, follow=True)
    assert back.redirect_chain[-1] == (f"/samples/{sample.pk}/?units=us", 302)


def test_every_form_opened_from_a_record_comes_back_to_it(client, sample):
    run_test(sample)
    forms = {
        f"/samples/{sample.pk}/?units=us": r"/\w+/\d+/(?:edit|void|volume|correct)/",
        f"/borings/{sample.boring_id}/?show=flagged&units=us": r"/borings/\d+/(?:edit|samples/new)/",
        f"/projects/{sample.project_id}/?units=us&elevation=1": r"/projects/\d+/(?:edit|borings/new)/",
    }
    for here, pattern in forms.items():
        for address in addresses_on(client.get(here), pattern):
            assert f'<a href="{here}">Cancel</a>' in unescape(client.get(address).text), address


def test_saving_comes_back_too_but_never_to_another_site(client, sample):
    first, second = run_test(sample), run_test(sample, wet="73.00")
    here = f"/samples/{sample.pk}/?units=us"
    [void] = addresses_on(client.get(here), f"/specimens/{first.pk}/void/")
    assert client.post(void, {"reason": "Dropped"}).url == here
    elsewhere = f"/specimens/{second.pk}/void/?next=//example.com/"
    assert client.post(elsewhere, {"reason": "Dropped"}).url == f"/samples/{sample.pk}/"
