from django.urls import path

from samples.views import today
from samples.views.bench import grid, pages, printing

urlpatterns = [
    path("", today.today, name="today"),
    path("search/", today.search, name="search"),
    path("weigh-in/", pages.weigh_in, name="weigh-in"),
    path("weigh-out/", pages.weigh_out, name="weigh-out"),
    path("bench/ask/<slug:what>/", pages.ask, name="bench-ask"),
    path("bench/save/<slug:what>/", pages.save, name="bench-save"),
    path("sheet/", grid.sheet, name="sheet"),
    path("bench-sheet/", printing.bench_sheet, name="bench-sheet"),
    path("labels/", printing.sample_labels, name="sample-labels"),
    path("cans/labels/", printing.can_labels, name="can-labels"),
]
