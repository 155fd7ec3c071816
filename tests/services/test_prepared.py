"""A prepared query gives what Django gives for the same query set."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db.models import Count
from django.utils import timezone

from samples.models import Sample
from samples.models.prepared import Prepared
from tests.building import log_sample, run_test

REFERENCES = ["S-1", "100 %s", "O'Neill's", "2000000000", "S-5"]


@pytest.fixture
def keys(boring):
    return [log_sample(boring, name, f"{depth}.50").pk for depth, name in enumerate(REFERENCES)]


def test_a_record_comes_with_its_relations_and_annotations_in_one_query(keys, django_assert_num_queries):
    run_test(Sample.objects.get(pk=keys[1]))
    samples = Sample.objects.select_related("boring__project", "approval").annotate(cans=Count("specimens"))
    find = Prepared(lambda pk: samples.filter(pk=pk))
    for pk, cans in zip(keys, [0, 1, 0, 0, 0], strict=True):
        stored = Sample.objects.get(pk=pk)
        expected = stored.reference, stored.changed_at, stored.boring.project.code
        with django_assert_num_queries(1):
            found = find.get(pk)
            assert (found.reference, found.changed_at, found.boring.project.code) == expected
            assert (found.cans, found.approval, found.retired, found.ags_keys) == (cans, None, False, [])


def test_text_stays_text(keys):
    find = Prepared(lambda name: Sample.objects.filter(reference=name).values_list("pk", flat=True))
    assert [find(name) for name in REFERENCES] == [[pk] for pk in keys]


@pytest.mark.parametrize("length", [0, 1, 2, 3, 5, 300])
def test_a_list_of_any_length(keys, length):
    in_order = Sample.objects.order_by("id").values_list("reference", "top_m")
    find = Prepared(lambda ids, least: in_order.filter(pk__in=ids, sort_depth__gt=least))
    wanted = [*keys, *range(-300, 0)][:length]
    expected = [(name, Decimal(f"{depth}.50")) for depth, name in enumerate(REFERENCES)]
    assert find(wanted, 0.0) == expected[:length]
    assert find(set(wanted), 1.5) == expected[2:length]


def test_an_empty_list_makes_no_query_unless_rows_could_still_match(keys, django_assert_num_queries):
    among = Prepared(lambda ids: Sample.objects.filter(pk__in=ids))
    besides = Prepared(lambda ids, least: Sample.objects.exclude(pk__in=ids).filter(pk__gte=least))
    with django_assert_num_queries(0):
        assert among([]) == []
    assert {sample.pk for sample in besides([], keys[1])} == set(keys[1:])


def test_a_choice_is_a_text_and_not_a_list_of_letters(keys):
    find = Prepared(lambda state: Sample.objects.filter(state=state))
    assert len(find(Sample.State.WAITING)) == len(find("waiting")) == len(keys)


@pytest.mark.parametrize("pk", [0, 2**40, 2**63, 10**30])
def test_a_key_that_names_nothing(keys, pk):
    find = Prepared(lambda pk: Sample.objects.filter(pk=pk))
    assert find.first(pk) is None
    with pytest.raises(Sample.DoesNotExist):
        find.get(pk)


@pytest.mark.parametrize(
    "build",
    [
        lambda pk: Sample.objects.filter(pk=pk + 1),
        lambda pk: Sample.objects.filter(pk__range=(pk - 5, pk)),
        lambda pk: Sample.objects.all()[:pk],
        lambda pk: Sample.objects.filter(pk=pk, changed_at__lt=timezone.now() + timedelta(0, pk)),
    ],
)
def test_a_query_that_works_on_its_argument_is_refused(db, build):
    with pytest.raises(TypeError, match="unchanged"):
        Prepared(build)(7)
