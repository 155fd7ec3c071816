from samples.models import Sample
from samples.queries.counting import Counts
from tests.building import log_sample


def test_counts_follow_each_write_and_stop_at_their_bound(boring):
    odd = "100% 'S' %s"
    counts = Counts(2, Sample.objects.all(), Sample.objects.filter(reference=odd), Sample.objects.none())
    found = [counts()]
    for reference in ("S-1", odd, "S-3"):
        log_sample(boring, reference)
        found.append(counts())
    assert found == [(0, 0, 0), (1, 0, 0), (2, 1, 0), (2, 1, 0)]
