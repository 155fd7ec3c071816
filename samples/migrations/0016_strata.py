from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("samples", "0015_their_rows"),
    ]

    operations = [
        migrations.AddField(
            model_name="boring",
            name="log",
            field=models.JSONField(blank=True, default=list, editable=False, verbose_name="strata"),
        ),
    ]
