from django.urls import path

from samples.views.importing import imports, uploads

urlpatterns = [
    path("import/", uploads.start, name="import-start"),
    path("import/template/", uploads.template, name="import-template"),
    path("import/<uuid:pk>/", uploads.upload, name="upload"),
    path("projects/<int:pk>/imports/", imports.of_project, name="imports"),
    path("imports/<int:pk>/", imports.detail, name="import"),
    path("imports/<int:pk>/file/", imports.original, name="import-original"),
    path("imports/<int:pk>/undo/", imports.undo_page, name="import-undo"),
]
