from django.urls import path

from samples.views.bench import grid, printing
from samples.views.records import sample_log

urlpatterns = [
    path("borings/<int:pk>/log/", sample_log.log, name="samples-log"),
    path("sheet/", grid.sheet, name="sheet"),
    path("bench-sheet/", printing.bench_sheet, name="bench-sheet"),
    path("labels/", printing.sample_labels, name="sample-labels"),
    path("cans/labels/", printing.can_labels, name="can-labels"),
]
