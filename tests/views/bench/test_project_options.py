"""The projects that Weigh in offers."""

import re

from django.urls import reverse

from samples.services.records import projects


def test_codes_stay_text_and_the_chosen_project_is_selected(as_user, technician):
    first = projects.create_project(actor=None, values={"code": 'A<b>"&'})
    second = projects.create_project(actor=None, values={"code": "B", "units": "us"})
    page = as_user(technician).get(reverse("weigh-in"), {"project": second.pk})
    assert re.findall(r'<option value="\d.*?</option>', page.text) == [
        f'<option value="{first.pk}">A&lt;b&gt;&quot;&amp;</option>',
        f'<option value="{second.pk}" selected>B</option>',
        f'<option value="{first.pk}" data-length="m">A&lt;b&gt;&quot;&amp;</option>',
        f'<option value="{second.pk}" data-length="ft">B</option>',
    ]
