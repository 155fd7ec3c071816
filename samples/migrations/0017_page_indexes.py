from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("samples", "0016_strata"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="boring",
            index=models.Index(condition=models.Q(("retired", True)), fields=["id"], name="boring_retired"),
        ),
        migrations.RemoveIndex(model_name="sample", name="sample_by_project"),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(fields=["project", "boring", "retired"], name="sample_by_place"),
        ),
        migrations.AddIndex(
            model_name="test",
            index=models.Index(
                condition=models.Q(("approval", None)), fields=["project", "id"], name="test_unapproved"
            ),
        ),
    ]
